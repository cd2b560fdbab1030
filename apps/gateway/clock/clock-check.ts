import { randomInt } from 'node:crypto';
import { clockReplySchema, parseMessage } from '#libs/protocol';
import { Condition, type Log } from '#libs/runtime';
import type { Dating } from './dating.js';
import type { MachineClock } from './machine-clock.js';

const RECHECK_MS = 60_000;
const FIRST_CHECK_RETRY_MS = 500;
/** An answer that took longer says too little about the time. */
const MAX_ROUND_TRIP_MS = 3000;
const COMPLAIN_AFTER_MS = 5000;

/** Asks the service for the time, until it answers and now and then afterwards. */
export class ClockCheck {
  /** Why the service would not answer, if it said. */
  refusal: string | undefined;
  private readonly askedAtMs = new Map<number, number>();
  private nextAtMs = -Infinity;
  private firstAskedAtMs: number | undefined;
  private readonly condition: Condition;

  constructor(
    private readonly dating: Dating,
    private readonly clock: MachineClock,
    private readonly ask: (request: object) => boolean,
    log: Log,
  ) {
    this.condition = new Condition(log, {
      failed: 'Waiting for the service; windows stay in the outbox',
      recovered: 'The service answers',
    });
  }

  async tick(): Promise<void> {
    const nowMs = this.clock.steadyMs();
    if (!(await this.dating.noticeStep()) && nowMs < this.nextAtMs) return;
    const nonce = randomInt(2 ** 47);
    for (const [old, atMs] of this.askedAtMs)
      if (nowMs - atMs > MAX_ROUND_TRIP_MS) this.askedAtMs.delete(old);
    if (!this.ask({ nonce })) return;
    this.askedAtMs.set(nonce, nowMs);
    this.nextAtMs = nowMs + (this.dating.isConfirmed ? RECHECK_MS : FIRST_CHECK_RETRY_MS);
    this.firstAskedAtMs ??= nowMs;
    if (!this.dating.isConfirmed && nowMs - this.firstAskedAtMs > COMPLAIN_AFTER_MS) {
      this.condition.fail(this.refusal ?? 'no worker answers');
    }
  }

  async takeReply(payload: Uint8Array): Promise<void> {
    const nowMs = this.clock.steadyMs();
    const reply = parseMessage(clockReplySchema, payload);
    const askedAtMs = reply && this.askedAtMs.get(reply.nonce);
    if (!reply || askedAtMs === undefined || nowMs - askedAtMs > MAX_ROUND_TRIP_MS) return;
    if ('error' in reply) {
      this.refusal = reply.error;
      if (this.dating.isConfirmed) this.condition.fail(reply.error);
      return;
    }
    this.askedAtMs.clear();
    this.refusal = undefined;
    await this.dating.confirm(reply.nowMs, askedAtMs, nowMs);
    this.condition.recover();
  }
}
