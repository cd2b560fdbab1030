import { WINDOW_LIMITS } from '#libs/protocol';
import { UserError } from '#libs/runtime';
import type { SampleSink } from './sample-source.js';

const MAX_DECIMALS = 20;
/** Closer than this to a whole number, relatively, the rest is the error of binary floating point. */
const WHOLE_TOLERANCE = 1e-12;
/** Rounding must leave at least this many steps between a channel's lowest and highest sample. */
const MIN_ROUNDED_STEPS = 100;

class Extremes {
  min = Infinity;
  max = -Infinity;

  add(value: number): void {
    if (value < this.min) this.min = value;
    if (value > this.max) this.max = value;
  }
}

export interface Scale {
  factor: number;
  note?: string;
}

/** Watches a file's samples go by, to find the factor that makes them a window's 24-bit integers. */
export class SampleRange implements SampleSink {
  count = 0;
  gapCount = 0;
  /** The known length of the gaps before the last sample. */
  lostMs = 0;
  /** How many samples differ from the one before. */
  changeCount = 0;
  private readonly ir = new Extremes();
  private readonly red = new Extremes();
  private decimals = 0;
  private factor = 1;
  private openGapMs: number | undefined;
  private lastIr = NaN;

  get hasRed(): boolean {
    return this.red.min <= this.red.max;
  }

  sample(ir: number, red: number | undefined): void {
    if (this.openGapMs !== undefined) {
      if (this.count > 0) this.gapCount += 1;
      this.lostMs += this.openGapMs;
      this.openGapMs = undefined;
    }
    if (ir !== this.lastIr) this.changeCount += 1;
    this.lastIr = ir;
    this.count += 1;
    this.add(this.ir, ir);
    if (red !== undefined) this.add(this.red, red);
  }

  gap(lostMs: number): void {
    this.openGapMs = (this.openGapMs ?? 0) + lostMs;
  }

  /** Both channels get one factor and no offset, which leaves R and the perfusion index as they are. */
  scale(stated: number | undefined): Scale {
    if (stated !== undefined) {
      if (!this.fits(stated)) throw this.tooLarge(stated);
      return { factor: stated };
    }
    if (!this.fits(1)) throw this.tooLarge(1);
    const decimals = this.decimalsThatFit(this.decimals);
    const factor = 10 ** decimals;
    const isRounded = decimals < this.decimals;
    const swings = [this.ir, this.red].map(({ min, max }) => (max - min) * factor);
    if (isRounded && swings.some((steps) => steps > 0 && steps < MIN_ROUNDED_STEPS)) {
      throw new UserError(
        `the samples vary only in digits that 24-bit integers cannot hold (${this.ir.min} to ${this.ir.max}); ` +
          `--scale ${factor} rounds them all the same`,
      );
    }
    if (this.decimals === 0) return { factor };
    const rounded = isRounded ? ' and rounded' : '';
    return { factor, note: `Decimal samples were multiplied by 10^${decimals}${rounded} to make integers.` };
  }

  private add(extremes: Extremes, value: number): void {
    extremes.add(value);
    while (this.decimals < MAX_DECIMALS) {
      const scaled = value * this.factor;
      if (Math.abs(scaled - Math.round(scaled)) <= Math.abs(scaled) * WHOLE_TOLERANCE) return;
      this.factor = 10 ** ++this.decimals;
    }
  }

  private decimalsThatFit(atMost: number): number {
    let decimals = atMost;
    while (!this.fits(10 ** decimals)) decimals -= 1;
    return decimals;
  }

  private outlier(factor: number): number | undefined {
    const [min, max] = [Math.min(this.ir.min, this.red.min), Math.max(this.ir.max, this.red.max)];
    if (Math.round(max * factor) > WINDOW_LIMITS.maxSample) return max;
    return Math.round(min * factor) < WINDOW_LIMITS.minSample ? min : undefined;
  }

  private fits(factor: number): boolean {
    return this.outlier(factor) === undefined;
  }

  private tooLarge(factor: number): UserError {
    const times = factor === 1 ? '' : ` times ${factor}`;
    const fitting = Number(`1e${this.decimalsThatFit(Math.floor(Math.log10(factor)))}`);
    return new UserError(
      `the sample ${this.outlier(factor)!}${times} does not fit in 24 bits; ` +
        `if it is a real sample, pass --scale ${fitting}`,
    );
  }
}
