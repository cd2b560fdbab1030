import { LOCK_CLASS } from './connection.js';
import type { PrismaClient } from './generated/client.js';

const MS_PER_DAY = 86_400_000;

/** Creates the daily partitions of `windows` and `readings` as they are first needed. */
export class Partitions {
  private readonly knownDays = new Set<number>();

  constructor(private readonly prisma: PrismaClient) {}

  async ensure(timesMs: number[]): Promise<void> {
    for (const timeMs of timesMs) {
      const day = Math.floor(timeMs / MS_PER_DAY);
      if (this.knownDays.has(day)) continue;
      const date = new Date(day * MS_PER_DAY).toISOString().slice(0, 10);
      await this.prisma.$transaction([
        this.prisma.$executeRaw`SELECT pg_advisory_xact_lock(${LOCK_CLASS.partitions}::int, 0)`,
        this.prisma.$executeRaw`SELECT create_day_partitions(${date}::text::date)`,
      ]);
      this.knownDays.add(day);
    }
  }

  /** After a failed write, in case someone dropped a partition. */
  forget(): void {
    this.knownDays.clear();
  }
}
