import { AttributedAnalyzer, comesAfter, isAhead, lagMsOf } from '#libs/attribution';
import { CONTEXT_MS } from '#libs/oximetry';
import { LIVE_WITHIN_MS, type ReceivedWindow } from '#libs/protocol';
import type { DeviceEntry, WindowAnalysis } from '#libs/store';
import { RivalSources } from './rival-sources.js';
import { SeenNames } from './seen-names.js';

const MAX_RECENT_WINDOWS = 600;

const isCurrent = (window: ReceivedWindow): boolean => lagMsOf(window) <= LIVE_WITHIN_MS && !isAhead(window);

/** Within a boot, a lower sequence number is an older window, whatever date it carries. */
function follows(window: ReceivedWindow, earlier: ReceivedWindow): boolean {
  return comesAfter(window, earlier) && (window.boot !== earlier.boot || window.seq > earlier.seq);
}

/** The newest end of one device's signal. */
export class DeviceStream {
  private analyzer = new AttributedAnalyzer({ pleth: true });
  /** True when `recent` holds something that the analyzer has not seen. */
  private isOutdated = true;
  private readonly names = new SeenNames();
  private readonly sources = new RivalSources();

  /** `recent` is the end of the device's stored record, oldest first. */
  constructor(private recent: ReceivedWindow[] = []) {
    for (const window of recent) this.names.countFrom(window);
  }

  get hasTwoSources(): boolean {
    return this.sources.isContested;
  }

  /** Undefined if the window is not known to be the device's newest, and must be analysed as history. */
  add(window: ReceivedWindow, device: DeviceEntry | undefined): WindowAnalysis | undefined {
    // A window dated minutes ahead must not keep the device's rightly dated ones off the screen until then.
    const replacesLater = this.names.isNew(window) && this.dropMisdatedAfter(window);
    if (isCurrent(window)) this.sources.watch(window, this.recent, device?.assignments[0]?.id);
    const last = this.recent.at(-1);
    const isNewest = this.names.isNew(window) && (!last || comesAfter(window, last));
    if (isNewest) this.names.countFrom(window);

    if (this.hasTwoSources && isCurrent(window)) {
      if (isNewest) this.remember(window);
      this.isOutdated = true;
      return { readings: [], isNewest: false };
    }
    if (!isNewest) {
      this.fillHole(window);
      return undefined;
    }
    if (this.isOutdated || (last && !this.analyzer.continuesWith(last, device))) this.replay(device);
    this.remember(window);
    return { readings: this.analyzer.add(window, device), isNewest, replacesLater };
  }

  /** The database's word on a window's name, which outranks what its sequence number suggested. */
  learn(window: ReceivedWindow, outcome: 'new' | 'name-reused'): void {
    if (outcome === 'name-reused') {
      this.names.countFrom({ ...window, seq: Infinity });
      this.recent = this.recent.filter((other) => other !== window);
      this.isOutdated = true;
      return;
    }
    const last = this.recent.at(-1);
    const isNewest = !last || comesAfter(window, last);
    if (isNewest || (isCurrent(window) && isAhead(last))) this.names.countFrom(window);
    if (!isNewest) return;
    this.remember(window);
    this.isOutdated = true;
  }

  private dropMisdatedAfter(window: ReceivedWindow): boolean {
    const last = this.recent.at(-1);
    if (!last || !isAhead(last) || !isCurrent(window) || comesAfter(window, last)) return false;
    this.recent = this.recent.filter((earlier) => follows(window, earlier));
    this.isOutdated = true;
    return true;
  }

  private remember(window: ReceivedWindow): void {
    this.recent.push(window);
    while (this.recent[0]!.t < window.t - CONTEXT_MS || this.recent.length > MAX_RECENT_WINDOWS)
      this.recent.shift();
  }

  /** A window that was only overtaken closes its gap, so the next reading need not warm up again. */
  private fillHole(window: ReceivedWindow): void {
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
