import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import type { Rejection } from '#libs/protocol';
import { Log, SerialTask } from '#libs/runtime';
import { GatewayRepository, type RejectionTally } from '#libs/store';
import { Directory } from '../directory/directory.js';

const FLUSH_MS = 1000;
const MAX_TALLIES = 10_000;

/** Counts rejections by gateway and cause, and logs and stores the counts once a second. */
@Injectable()
export class RejectionCounter implements OnModuleInit, OnModuleDestroy {
  private tallies = new Map<string, RejectionTally>();
  private readonly task = new SerialTask(() => this.flush());

  constructor(
    private readonly repository: GatewayRepository,
    private readonly directory: Directory,
    private readonly log: Log,
  ) {}

  onModuleInit(): void {
    this.task.repeatEvery(FLUSH_MS);
  }

  async onModuleDestroy(): Promise<void> {
    void this.task.run();
    await this.task.stop();
  }

  add(gateway: string, { code, reason }: Rejection, count = 1): void {
    const key = `${gateway} ${code}`;
    const earlier = this.tallies.get(key)?.count ?? 0;
    if (earlier > 0 || this.tallies.size < MAX_TALLIES)
      this.tallies.set(key, { gateway, code, reason, count: earlier + count });
  }

  private async flush(): Promise<void> {
    const tallies = [...this.tallies.values()];
    this.tallies = new Map();
    const known = tallies.filter((tally) => this.directory.wardOf(tally.gateway) !== undefined);
    try {
      if (known.length > 0) await this.repository.countRejections(known, new Date());
      for (const tally of tallies) this.log.warn(tally, 'Rejected windows');
    } catch {
      // The directory reports that the database is down; the counts wait for it.
      for (const tally of tallies) this.add(tally.gateway, tally, tally.count);
    }
  }
}
