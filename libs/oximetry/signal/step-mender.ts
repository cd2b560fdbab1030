import { type ChannelBlock, GRID_RATE_HZ } from './grid.js';

/** A step, smeared over three cells by resampling, dwarfs the cells on either side. An upstroke builds up. */
const OVER_NEIGHBOURS = 8;
/** It also outdoes recent upstrokes, and the fall that came before, which an abrupt beat only makes up for. */
const OVER_STEEPEST = 2.2;
const OVER_DRIFT = 1.5;
const STEEPEST_KEPT = 1 - 1 / (4 * GRID_RATE_HZ);
const DRIFT_KEPT = 1 - 1 / (2 * GRID_RATE_HZ);
/** Rounding alone makes steps of a count or two. */
const SMALLEST_STEP_COUNTS = 4;
/** No step is taken this soon after the start, when noise would pass for one, or after another: that is a beat. */
const SETTLING_CELLS = GRID_RATE_HZ / 5;

/** Takes steps in LED current or gain out of a channel's rises, which it delays by three cells. */
export class StepMender {
  /** The largest step since this was set to 0, in counts, and the level it led to. */
  step = 0;
  levelAfterStep = 0;

  private before = 0;
  private first = 0;
  private second = 0;
  private third = 0;
  private settledCells = 0;
  private steepest = 0;
  private drift = 0;

  run({ level, rise }: ChannelBlock, cells: number): void {
    for (let i = 0; i < cells; i++) {
      const after = rise[i]!;
      const change = this.first + this.second + this.third;
      const size = Math.abs(change);
      if (
        size > OVER_STEEPEST * this.steepest &&
        size > OVER_DRIFT * Math.abs(this.drift) &&
        size > OVER_NEIGHBOURS * Math.max(Math.abs(this.before), Math.abs(after)) &&
        size > SMALLEST_STEP_COUNTS &&
        this.settledCells > SETTLING_CELLS
      ) {
        if (size > Math.abs(this.step)) {
          this.step = change;
          this.levelAfterStep = level[i]!;
        }
        this.first = this.second = this.third = (this.before + after) / 2;
        this.settledCells = 0;
      }
      // Only cells that have passed as no step count towards what is usual: two of them, scaled to three.
      const passed = (3 / 2) * Math.abs(this.before + this.first);
      this.steepest = passed > this.steepest ? passed : this.steepest * STEEPEST_KEPT;
      this.drift = this.drift * DRIFT_KEPT + this.first;
      rise[i] = this.before = this.first;
      this.first = this.second;
      this.second = this.third;
      this.third = after;
      if (this.settledCells <= SETTLING_CELLS) this.settledCells++;
    }
  }
}
