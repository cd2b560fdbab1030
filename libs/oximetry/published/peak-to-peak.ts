import { DEFAULT_CURVE } from '../curve.js';
import { Biquad, butterworth } from '../signal/biquad.js';
import { type Block, BLOCK_CELLS, GRID_RATE_HZ } from '../signal/grid.js';
import type { Estimate, Estimator, PublishedMethod } from './method.js';

/** Each R comes from a stretch that holds a beat at the slowest pulse. */
const STRETCH_SAMPLES = 2 * GRID_RATE_HZ;
const RATIOS_AVERAGED = 8;
const PROVISIONAL_COUNT_S = 30;
const FINAL_COUNT_S = 60;
/** A maximum counts if the wave rose to it by this share of the last stretch's swing; the dicrotic wave does not. */
const MIN_RISE_SHARE = 0.4;
const DEAD_SAMPLES = 0.2 * GRID_RATE_HZ;
/** The design's DC filter. */
const HIGH_PASS = butterworth('high-pass', 0.5, GRID_RATE_HZ);

class Channel {
  /** The newest block, after the DC filter. */
  private readonly wave = new Float64Array(BLOCK_CELLS);
  private readonly highPass = new Biquad(HIGH_PASS);
  private max = -Infinity;
  private min = Infinity;
  private levelSum = 0;

  filter(level: Float64Array, length: number): void {
    this.highPass.run(level, this.wave, length);
  }

  include(level: Float64Array, index: number): void {
    const value = this.wave[index]!;
    if (value > this.max) this.max = value;
    if (value < this.min) this.min = value;
    this.levelSum += level[index]!;
  }

  /** Of the stretch so far; then a new one starts. */
  take(): { swing: number; mean: number } {
    const result = { swing: this.max - this.min, mean: this.levelSum / STRETCH_SAMPLES };
    this.max = -Infinity;
    this.min = Infinity;
    this.levelSum = 0;
    return result;
  }
}

class PeakToPeak implements Estimator {
  private readonly ir = new Channel();
  private readonly red = new Channel();
  private readonly ratios: number[] = [];
  private readonly beatsBySecond: number[] = [];
  private samples = 0;
  private beatsInSecond = 0;
  private minRise = Infinity;
  private lowest = 0;
  private previous = 0;
  private lastBeatAt = 0;

  add({ ir, red, length }: Block, beatsRise: boolean): void {
    this.ir.filter(ir.level, length);
    this.red.filter(red.level, length);
    for (let i = 0; i < length; i++) {
      this.ir.include(ir.level, i);
      this.red.include(red.level, i);
      const value = beatsRise ? ir.level[i]! : -ir.level[i]!;
      const isMaximum = value < this.previous && this.previous - this.lowest > this.minRise;
      if (isMaximum && this.samples - this.lastBeatAt >= DEAD_SAMPLES) {
        this.beatsInSecond++;
        this.lastBeatAt = this.samples;
      }
      if (isMaximum || value < this.lowest) this.lowest = value;
      this.previous = value;
      if (++this.samples % GRID_RATE_HZ === 0) this.closeSecond();
    }
  }

  estimate(): Estimate | undefined {
    if (this.beatsBySecond.length < PROVISIONAL_COUNT_S) return undefined;
    const isProvisional = this.beatsBySecond.length < FINAL_COUNT_S;
    const counts = isProvisional ? this.beatsBySecond.slice(-PROVISIONAL_COUNT_S) : this.beatsBySecond;
    return { pulseBpm: 60 * meanOf(counts), ratio: meanOf(this.ratios), isProvisional };
  }

  private closeSecond(): void {
    // Counting starts once a stretch has shown how tall a beat is.
    if (this.samples > STRETCH_SAMPLES && this.beatsBySecond.push(this.beatsInSecond) > FINAL_COUNT_S)
      this.beatsBySecond.shift();
    this.beatsInSecond = 0;
    if (this.samples % STRETCH_SAMPLES !== 0) return;
    const ir = this.ir.take();
    const red = this.red.take();
    if (this.ratios.push(red.swing / red.mean / (ir.swing / ir.mean)) > RATIOS_AVERAGED) this.ratios.shift();
    if (this.samples === STRETCH_SAMPLES) this.lowest = this.previous;
    this.minRise = MIN_RISE_SHARE * ir.swing;
  }
}

const meanOf = (values: number[]): number => values.reduce((sum, value) => sum + value) / values.length;

/** The PIC18 design: the mean of eight ratios of maximum minus minimum, and maxima counted over a minute. */
export const PEAK_TO_PEAK: PublishedMethod = {
  create: () => new PeakToPeak(),
  curve: DEFAULT_CURVE,
  maxPulseBpm: (60 * GRID_RATE_HZ) / DEAD_SAMPLES,
};
