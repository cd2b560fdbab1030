const MAX_BATCHES = 4;
const MAX_BATCH_WINDOWS = 500;
const MIN_BATCH_WINDOWS = 25;
const FIRST_PAUSE_MS = 1000;
const LONGEST_PAUSE_MS = 30_000;

/** How much backlog may be unacknowledged at once. It grows with each answer, and collapses on silence. */
export class SendWindow {
  private batches = 1;
  private pauseMs = FIRST_PAUSE_MS;
  private resumeAtMs = -Infinity;
  batchWindows = MAX_BATCH_WINDOWS;

  allows(batchesInFlight: number, nowMs: number): boolean {
    return batchesInFlight < this.batches && nowMs >= this.resumeAtMs;
  }

  /** Any acknowledgement shows that the service is back. */
  resume(): void {
    this.pauseMs = FIRST_PAUSE_MS;
    this.resumeAtMs = -Infinity;
  }

  widen(): void {
    this.batches = Math.min(MAX_BATCHES, this.batches + 1);
    this.batchWindows = Math.min(MAX_BATCH_WINDOWS, 2 * this.batchWindows);
  }

  backOff(nowMs: number): void {
    this.batches = 1;
    this.batchWindows = Math.max(MIN_BATCH_WINDOWS, Math.floor(this.batchWindows / 2));
    this.resumeAtMs = nowMs + this.pauseMs * (0.75 + Math.random() / 4);
    this.pauseMs = Math.min(LONGEST_PAUSE_MS, 2 * this.pauseMs);
  }
}
