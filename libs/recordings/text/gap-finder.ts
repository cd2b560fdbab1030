import { UserError } from '#libs/runtime';
import type { SampleSink } from '../sample-source.js';
import { LONG_STEP } from './pace.js';
import type { Row } from './row-reader.js';
import { IGNORE_TIMES, type Timing } from './timing.js';

/** How long a logger may take to catch up after a stall. */
const CATCH_UP_MS = 30_000;
/** Uneven times cannot show a shorter loss than this. */
const MIN_UNEVEN_GAP_MS = 250;
/** Times rounded to the millisecond can be this far off without a loss. */
const ROUNDING_MS = 1.5;
const STRETCH_MS = 20_000;
const MAX_DRIFT_SHARE = 0.05;
const MAX_GAP_SHARE = 0.25;

/**
 * Passes rows on as samples and marks the gaps. A row's lag is its time less the time that its position
 * gives; samples were lost where the lag rises and never comes back down.
 */
export class GapFinder {
  backwardSteps = 0;
  private readonly periodMs: number;
  private readonly toleranceMs: number;
  private readonly lookAheadRows: number;
  private held: Row[] = [];
  private lastTime = NaN;
  /** The least lag from the last released row on, counted from the first held row's position. */
  private floorMs = NaN;
  private stretch = { rows: 0, gaps: 0, driftMs: 0 };

  constructor(
    private readonly timing: Timing,
    private readonly sink: SampleSink,
  ) {
    const { pace, msPerUnit = 1 } = timing.clock ?? {};
    this.periodMs = pace ? pace.period * msPerUnit : 1000 / timing.rateHz;
    this.toleranceMs = pace?.isUneven
      ? Math.max(MIN_UNEVEN_GAP_MS, 2 * pace.tick * msPerUnit)
      : Math.max(ROUNDING_MS, (LONG_STEP - 1) * this.periodMs);
    this.lookAheadRows = pace?.isUneven ? Math.ceil(CATCH_UP_MS / this.periodMs) : 0;
  }

  push(row: Row): void {
    const { clock } = this.timing;
    if (!clock) {
      if (row.lostBefore) this.sink.gap(row.lostBefore * this.periodMs);
      this.emit(row);
      return;
    }
    if (Number.isNaN(row.time)) {
      // An even clock shows the loss at the next row; an uneven one would hide it.
      if (clock.pace.isUneven) this.held.push({ ...row, time: Infinity, ir: NaN });
    } else {
      if ((this.lastTime - row.time) * clock.msPerUnit > this.toleranceMs) this.restart();
      this.lastTime = row.time;
      this.held.push(row);
    }
    if (this.held.length > 2 * this.lookAheadRows) this.release(this.held.length - this.lookAheadRows);
  }

  end(): void {
    this.release(this.held.length);
  }

  /** The clock was set back, or the device started again. */
  private restart(): void {
    this.end();
    this.sink.gap(0);
    this.floorMs = NaN;
    this.backwardSteps += 1;
  }

  private release(count: number): void {
    const { held, periodMs } = this;
    const msPerUnit = this.timing.clock?.msPerUnit ?? 1;
    const floors = held.map(({ time }, i) => time * msPerUnit - i * periodMs);
    for (let i = floors.length - 2; i >= 0; i--) floors[i] = Math.min(floors[i]!, floors[i + 1]!);
    for (let i = 0; i < count; i++) {
      if (floors[i] !== Infinity) {
        this.follow(floors[i]! - this.floorMs || 0, held[i]!.line);
        this.floorMs = floors[i]!;
      }
      this.emit(held[i]!);
    }
    this.floorMs += count * periodMs;
    this.held = held.slice(count);
  }

  /** One rate is used for the whole file, so a stretch at another rate would give a wrong pulse. */
  private follow(riseMs: number, line: number): void {
    const { stretch } = this;
    if (riseMs > this.toleranceMs) {
      this.sink.gap(riseMs);
      stretch.gaps += 1;
    } else stretch.driftMs += riseMs;
    const allowedMs = MAX_DRIFT_SHARE * STRETCH_MS + this.toleranceMs;
    if (Math.abs(stretch.driftMs) > allowedMs || stretch.gaps * this.periodMs > MAX_GAP_SHARE * STRETCH_MS) {
      throw new UserError(
        `near line ${line} the times no longer fit ${this.timing.rateHz} Hz; ` +
          `split the file where its rate changes, or ${IGNORE_TIMES}`,
      );
    }
    if (++stretch.rows * this.periodMs >= STRETCH_MS) this.stretch = { rows: 0, gaps: 0, driftMs: 0 };
  }

  private emit({ ir, red }: Row): void {
    if (Number.isNaN(ir) || Number.isNaN(red)) this.sink.gap(this.periodMs);
    else this.sink.sample(ir, red);
  }
}
