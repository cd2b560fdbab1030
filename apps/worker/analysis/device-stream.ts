import { AttributedAnalyzer, comesAfter } from '#libs/attribution';
import { CONTEXT_MS } from '#libs/oximetry';
import { LIVE_WITHIN_MS, type SampleWindow, windowEndMs } from '#libs/protocol';
import type { AttributedReading, DeviceEntry } from '#libs/store';

/** A window that ends further ahead than this was dated by a clock that is wrong. */
export const CLOCK_AHEAD_MS = 5000;
const MAX_RECENT_WINDOWS = 600;

/** Within a boot, a lower sequence number is an older window, whatever date it carries. */
function follows(window: SampleWindow, earlier: SampleWindow): boolean {
  return comesAfter(window, earlier) && (window.boot !== earlier.boot || window.seq > earlier.seq);
}

/** The newest end of one device's signal. */
export class DeviceStream {
  private analyzer = new AttributedAnalyzer({ pleth: true });
  /** True when `recent` holds something that the analyzer has not seen. */
  private isOutdated = true;
  /** When the signal last jumped forward in time. */
  private runStartMs = -Infinity;

  /** `recent` is the end of the device's stored record, oldest first. */
  constructor(private recent: SampleWindow[] = []) {}

  /** The window's readings; undefined if it is not the device's newest, and must be analysed as history. */
  add(window: SampleWindow, device: DeviceEntry | undefined, nowMs: number): AttributedReading[] | undefined {
    if (this.isBackFromTheFuture(window, nowMs)) {
      this.recent = this.recent.filter((earlier) => follows(window, earlier));
      this.isOutdated = true;
    }
    const last = this.recent.at(-1);
    if (last && !follows(window, last)) {
      this.fillHole(window);
      return undefined;
    }
    if (!last || window.t - windowEndMs(last) > CLOCK_AHEAD_MS) this.runStartMs = window.t;
    if (this.isOutdated || (last && !this.analyzer.continuesWith(last, device))) this.replay(device);

    this.recent.push(window);
    while (this.recent[0]!.t < window.t - CONTEXT_MS || this.recent.length > MAX_RECENT_WINDOWS)
      this.recent.shift();
    return this.analyzer.add(window, device);
  }

  /** A window dated minutes ahead must not keep the device's rightly dated ones off the screen until then. */
  private isBackFromTheFuture(window: SampleWindow, nowMs: number): boolean {
    const last = this.recent.at(-1);
    if (!last || windowEndMs(last) <= nowMs + CLOCK_AHEAD_MS || follows(window, last)) return false;
    const endMs = windowEndMs(window);
    const isCurrent = endMs >= nowMs - LIVE_WITHIN_MS && endMs <= nowMs + CLOCK_AHEAD_MS;
    const runStartMs = Math.max(this.runStartMs, this.recent[0]!.t - CONTEXT_MS);
    return isCurrent && (window.t < runStartMs || window.boot !== last.boot || window.seq > last.seq);
  }

  /** A window that was only overtaken closes its gap, so the next reading need not warm up again. */
  private fillHole(window: SampleWindow): void {
    const index = this.recent.findIndex((later) => later.t > window.t);
    const [before, after] = [this.recent[index - 1], this.recent[index]];
    if (!after || window.t < this.recent.at(-1)!.t - CONTEXT_MS) return;
    if (!follows(after, window) || (before && !follows(window, before))) return;
    this.recent.splice(index, 0, window);
    this.isOutdated = true;
  }

  private replay(device: DeviceEntry | undefined): void {
    this.analyzer = new AttributedAnalyzer({ pleth: true });
    for (const window of this.recent) this.analyzer.add(window, device);
    this.isOutdated = false;
  }
}
