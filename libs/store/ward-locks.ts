import type pg from 'pg';
import { LOCK_CLASS, openSession } from './connection.js';

const QUERY_TIMEOUT_MS = 5000;

/** Advisory locks on wards. PostgreSQL releases them when this process's connection ends, however it ends. */
export class WardLocks {
  private session: pg.Client | undefined;
  private held = new Set<string>();

  constructor(private readonly url: string) {}

  /** Takes those of `wards` that are free, and gives all that are held. After a throw, none are. */
  async claim(wards: string[]): Promise<ReadonlySet<string>> {
    try {
      this.session ??= await openSession(this.url, { query_timeout: QUERY_TIMEOUT_MS });
      const { rows } = await this.session.query<{ ward: string }>(
        'SELECT ward FROM unnest($1::text[]) AS ward WHERE pg_try_advisory_lock($2, hashtext(ward))',
        [wards.filter((ward) => !this.held.has(ward)), LOCK_CLASS.ward],
      );
      if (rows.length > 0) this.held = new Set([...this.held, ...rows.map((row) => row.ward)]);
      return this.held;
    } catch (error) {
      void this.release();
      throw error;
    }
  }

  async release(): Promise<void> {
    const session = this.session;
    this.session = undefined;
    this.held = new Set();
    await session?.end().catch(() => undefined);
  }
}
