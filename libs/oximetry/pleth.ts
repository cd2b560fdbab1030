import { Biquad, butterworth } from './signal/biquad.js';
import { type Block, BLOCK_CELLS, GRID_RATE_HZ } from './signal/grid.js';

export const PLETH_POINTS = 50;
const MIDDLE = 128;
const HALF_RANGE = 127;
/** Where the tallest recent beat reaches, as a share of the half range. Above it the trace bends over. */
const KNEE = 0.85;
const HIGH_PASS = butterworth('high-pass', 0.4, GRID_RATE_HZ);
const LOW_PASS = butterworth('low-pass', 9, GRID_RATE_HZ);
/** The scale follows the tallest point of this many seconds, which hold a beat at any pulse. */
const SCALE_MEMORY_S = 3;
/** How much of the way to a new scale is gone at each point: fast to shrink the trace, slow to grow it. */
const SHRINK_SHARE = 0.15;
const GROW_SHARE = 0.03;
/** Showing, hiding or turning over the trace moves it by this share of its height at each point. */
const FADE_STEP = 0.125;

const filtered = new Float64Array(BLOCK_CELLS);

/** The pulse wave as the central station draws it. */
export class Pleth {
  private readonly highPass = new Biquad(HIGH_PASS);
  private readonly lowPass = new Biquad(LOW_PASS);
  /** The last cell of the second before, then this second's. */
  private readonly cells = new Float64Array(BLOCK_CELLS);
  private cellCount = 1;
  private light = 0;
  private readonly recentHeights = new Float64Array(SCALE_MEMORY_S);
  private height = 0;
  private direction = 0;

  add({ ir, length }: Block): void {
    for (let i = 0; i < length; i++) filtered[i] = this.light += ir.rise[i]!;
    this.highPass.run(filtered, filtered, length);
    this.lowPass.run(filtered, filtered, length);
    for (let i = 0; i < length && this.cellCount < this.cells.length; i++)
      this.cells[this.cellCount++] = filtered[i]!;
  }

  /** The points since the last call. `direction` is 1 for beats that rise, -1 for dips, 0 for a flat line. */
  take(direction: number): number[] {
    const { cells, recentHeights } = this;
    const last = this.cellCount - 1;
    let tallest = 0;
    for (let i = 0; i <= last; i++) tallest = Math.max(tallest, Math.abs(cells[i]!));
    recentHeights.copyWithin(0, 1)[SCALE_MEMORY_S - 1] = tallest;
    let target = Number.EPSILON;
    for (let i = 0; i < SCALE_MEMORY_S; i++) target = Math.max(target, recentHeights[i]!);
    if (this.direction === 0) this.height = target;

    const points = new Array<number>(PLETH_POINTS);
    for (let point = 0; point < PLETH_POINTS; point++) {
      const position = ((point + 1) * last) / PLETH_POINTS;
      const below = Math.floor(position);
      const value =
        cells[below]! + (position - below) * (cells[below + 1 > last ? last : below + 1]! - cells[below]!);
      this.height += (target - this.height) * (target > this.height ? SHRINK_SHARE : GROW_SHARE);
      const toGo = direction - this.direction;
      if (toGo !== 0) this.direction += toGo > 0 ? FADE_STEP : -FADE_STEP;
      const share = (KNEE * value) / this.height;
      const over = Math.abs(share) - KNEE;
      const bent = over > 0 ? Math.sign(share) * (KNEE + ((1 - KNEE) * over) / (1 - KNEE + over)) : share;
      points[point] = (MIDDLE + 0.5 + HALF_RANGE * this.direction * bent) | 0;
    }
    cells[0] = cells[last]!;
    this.cellCount = 1;
    return points;
  }
}
