import { TIMESTAMP_JITTER_MS } from '#libs/oximetry';
import { type ReceivedWindow, windowEndMs } from '#libs/protocol';

/** A window restored from the database does not say which gateway brought it. */
function isSameSource(a: ReceivedWindow, b: ReceivedWindow): boolean {
  return a.boot === b.boot && (a.gateway === undefined || b.gateway === undefined || a.gateway === b.gateway);
}

/** Whether they overlap by more than jitter explains, so that one sensor cannot have measured both. */
function rivals(a: ReceivedWindow, b: ReceivedWindow): boolean {
  const isCopy = a.boot === b.boot && a.seq === b.seq && a.t === b.t;
  const overlapMs = Math.min(windowEndMs(a), windowEndMs(b)) - Math.max(a.t, b.t);
  return overlapMs > TIMESTAMP_JITTER_MS && !isCopy && !isSameSource(a, b);
}

/**
 * Notices two devices that send under one id. Nothing shows which is on the patient, even after one has
 * stopped, so both stay in doubt until a device restarts or the id is assigned anew.
 */
export class RivalSources {
  private contest: { sources: ReceivedWindow[]; assignmentId: number | undefined } | undefined;

  get isContested(): boolean {
    return this.contest !== undefined;
  }

  /** For each current window. */
  watch(window: ReceivedWindow, recent: ReceivedWindow[], assignmentId: number | undefined): void {
    const { contest } = this;
    if (
      contest?.assignmentId === assignmentId &&
      contest?.sources.some((source) => isSameSource(source, window))
    )
      return;
    const rival = recent.findLast((other) => rivals(window, other));
    this.contest = rival && { sources: [window, rival], assignmentId };
  }
}
