import { randomInt } from 'node:crypto';
import { type BatchAck, countFittingBatch, packBatch, type SampleWindow } from '#libs/protocol';
import { Condition, type Log, SerialTask } from '#libs/runtime';
import type { Outbox, OutboxEntry, QueuedEntry } from '../outbox/outbox.js';
import { SendWindow } from './send-window.js';

/** After an outage this much of the newest signal goes first: enough for a reading at once. */
const LIVE_FOR_MS = 8000;
const LIVE_ACK_TIMEOUT_MS = 3000;
const BACKLOG_ACK_TIMEOUT_MS = 8000;
const RETRY_KEPT_AFTER_MS = 60_000;
/** Acknowledgements that come after their timeout still count, for this many batches. */
const MAX_OVERDUE_BATCHES = 256;

export interface SenderLink {
  /** Whether windows can be dated and sent now. */
  isReady(): boolean;
  date(entry: OutboxEntry): SampleWindow;
  publish(batch: Uint8Array): boolean;
  steadyMs(): number;
}

interface Batch {
  serials: number[];
  isBacklog: boolean;
  dueAtMs: number;
}

/**
 * Empties the outbox. New windows go out once, at once, whether or not earlier ones were acknowledged,
 * because live values must go on while the database is down. All else is backlog, and is paced.
 */
export class Sender {
  /** The last reason for which the service rejected a window. */
  lastRejection: string | undefined;
  private live: { entry: QueuedEntry; atMs: number }[] = [];
  /** Refused for their date, and tried again later. */
  private readonly resting: { serials: Set<number>; untilMs: number }[] = [];
  /** Serials that are live, in flight or resting. */
  private readonly taken = new Set<number>();
  private readonly inFlight = new Map<number, Batch>();
  private readonly overdue = new Map<number, Batch>();
  // Random, so that an answer to an earlier run's batch cannot be taken for one of ours.
  private nextBatch = randomInt(2 ** 47);
  private readonly sendWindow = new SendWindow();
  private readonly condition: Condition;
  private readonly backlog = new SerialTask(() =>
    this.sendBacklog().catch((error: unknown) => this.condition.fail(error)),
  );

  constructor(
    private readonly outbox: Outbox,
    private readonly link: SenderLink,
    private readonly log: Log,
  ) {
    this.condition = new Condition(log, {
      failed: 'Windows are not being acknowledged; they stay in the outbox',
      recovered: 'Windows are acknowledged again',
    });
  }

  /** Windows that have just been measured. */
  offer(entries: QueuedEntry[]): void {
    const atMs = this.link.steadyMs();
    for (const entry of entries) {
      this.live.push({ entry, atMs });
      this.taken.add(entry.serial);
    }
    this.sendLive();
  }

  /** Call often: sends what may be sent, and gives up on what is overdue. */
  tick(): Promise<void> {
    const nowMs = this.link.steadyMs();
    while (nowMs >= (this.resting[0]?.untilMs ?? Infinity)) {
      for (const serial of this.resting.shift()!.serials) this.taken.delete(serial);
    }
    for (const [id, batch] of this.inFlight) {
      if (nowMs < batch.dueAtMs) continue;
      this.abandon(id, batch);
      if (!batch.isBacklog) continue;
      this.sendWindow.backOff(nowMs);
      this.condition.fail('no answer');
    }
    this.sendLive();
    return this.backlog.run();
  }

  /** Answers do not survive a lost connection. */
  connectionLost(): void {
    for (const [id, batch] of this.inFlight) this.abandon(id, batch);
    this.sendWindow.resume();
  }

  async acknowledge({ batch: id, rejected, error }: BatchAck): Promise<void> {
    const batch = this.inFlight.get(id) ?? this.overdue.get(id);
    if (!batch) return;
    if (error !== undefined) {
      if (this.inFlight.has(id)) this.abandon(id, batch);
      if (batch.isBacklog) this.sendWindow.backOff(this.link.steadyMs());
      this.condition.fail(error);
      return;
    }
    const wasInFlight = this.inFlight.delete(id);
    this.overdue.delete(id);
    if (rejected.length > 0) {
      this.lastRejection = rejected[0]!.reason;
      this.log.warn({ count: rejected.length, reason: this.lastRejection }, 'The service rejected windows');
    }
    const kept = new Set(rejected.flatMap(({ index, keep }) => (keep ? (batch.serials[index] ?? []) : [])));
    const settled = batch.serials.filter((serial) => !kept.has(serial));
    if (wasInFlight && kept.size > 0)
      this.resting.push({ serials: kept, untilMs: this.link.steadyMs() + RETRY_KEPT_AFTER_MS });
    try {
      await this.outbox.remove(settled, rejected.length - kept.size);
    } finally {
      if (wasInFlight) for (const serial of settled) this.taken.delete(serial);
    }
    this.condition.recover();
    this.sendWindow.resume();
    if (batch.isBacklog) this.sendWindow.widen();
    await this.backlog.run();
  }

  stop(): Promise<void> {
    return this.backlog.stop();
  }

  private sendLive(): void {
    const oldestMs = this.link.steadyMs() - LIVE_FOR_MS;
    while (this.live.length > 0 && this.live[0]!.atMs < oldestMs)
      this.taken.delete(this.live.shift()!.entry.serial);
    while (this.live.length > 0) {
      const sentCount = this.send(
        this.live.map(({ entry }) => entry),
        false,
      );
      if (sentCount === 0) return;
      this.live = this.live.slice(sentCount);
    }
  }

  private async sendBacklog(): Promise<void> {
    while (this.link.isReady() && this.live.length === 0 && this.outbox.counts.windows > this.taken.size) {
      const batchesInFlight = [...this.inFlight.values()].filter((batch) => batch.isBacklog).length;
      if (!this.sendWindow.allows(batchesInFlight, this.link.steadyMs())) return;
      const isTaken = (serial: number): boolean => this.taken.has(serial);
      const entries = (await this.outbox.oldest(this.sendWindow.batchWindows, isTaken)).filter(
        ({ serial }) => !isTaken(serial),
      );
      if (entries.length === 0 || this.send(entries, true) === 0) return;
    }
  }

  /** Sends as many of the entries as fit one batch, and gives their count. */
  private send(entries: QueuedEntry[], isBacklog: boolean): number {
    if (!this.link.isReady()) return 0;
    const fitting = entries.slice(0, countFittingBatch(entries.map((entry) => entry.window)));
    const id = this.nextBatch++;
    if (
      !this.link.publish(
        packBatch(
          id,
          fitting.map((entry) => this.link.date(entry)),
        ),
      )
    )
      return 0;
    const serials = fitting.map((entry) => entry.serial);
    for (const serial of serials) this.taken.add(serial);
    const dueAtMs = this.link.steadyMs() + (isBacklog ? BACKLOG_ACK_TIMEOUT_MS : LIVE_ACK_TIMEOUT_MS);
    this.inFlight.set(id, { serials, isBacklog, dueAtMs });
    return serials.length;
  }

  private abandon(id: number, batch: Batch): void {
    this.inFlight.delete(id);
    for (const serial of batch.serials) this.taken.delete(serial);
    this.overdue.set(id, batch);
    if (this.overdue.size > MAX_OVERDUE_BATCHES) this.overdue.delete(this.overdue.keys().next().value!);
  }
}
