import { HISTORY_RATE_HZ } from '../signal/history.js';
import { median, quantile } from '../signal/statistics.js';
import { findBeats, MAX_UPSTROKES } from './upstrokes.js';
import type { Wave } from './wave.js';

/** The part of a short interval, around the upstroke, over which beats are compared. */
const SHAPE_BEFORE = 0.3;
const SHAPE_AFTER = 0.6;
const SHORT_INTERVAL_QUANTILE = 0.25;
const LONGEST_SHAPE = HISTORY_RATE_HZ;

const MIN_ALTERNATING_BEATS = 6;
const ALTERNATING_TIMING = 1.07;
const ALTERNATING_STEEPNESS = 1.2;

const shapes = new Float64Array(MAX_UPSTROKES * LONGEST_SHAPE);
const shapeFrom = new Uint8Array(MAX_UPSTROKES);
const shapeTo = new Uint8Array(MAX_UPSTROKES);
const shapeSum = new Float64Array(LONGEST_SHAPE);
const heights = new Float64Array(MAX_UPSTROKES);

/** The beats in a wave whose upstrokes rise. Times are in samples. One is shared by all devices. */
export class Beats {
  count = 0;
  /** The steepest point of each upstroke. */
  readonly at = new Float64Array(MAX_UPSTROKES);
  /** From each beat to the next. */
  readonly intervals = new Float64Array(MAX_UPSTROKES);
  /** Each beat's correlation with the mean of the others. */
  readonly likeness = new Float64Array(MAX_UPSTROKES);
  meanLikeness = 0;

  find(wave: Wave): void {
    this.count = findBeats(wave, this.at);
    this.measure(wave);
  }

  /** Whether every second beat differs from its neighbours in the same way, in timing or in steepness. */
  alternate({ smooth }: Wave): boolean {
    if (this.count < MIN_ALTERNATING_BEATS) return false;
    let timingVotes = 0;
    let steepnessVotes = 0;
    for (let beat = 2; beat < this.count; beat++) {
      const parity = beat % 2 === 0 ? 1 : -1;
      const timing = this.intervals[beat - 1]! / this.intervals[beat - 2]!;
      const steepness = smooth[Math.round(this.at[beat]!)]! / smooth[Math.round(this.at[beat - 1]!)]!;
      if (timing > ALTERNATING_TIMING) timingVotes += parity;
      else if (timing < 1 / ALTERNATING_TIMING) timingVotes -= parity;
      if (steepness > ALTERNATING_STEEPNESS) steepnessVotes += parity;
      else if (steepness < 1 / ALTERNATING_STEEPNESS) steepnessVotes -= parity;
    }
    return Math.max(Math.abs(timingVotes), Math.abs(steepnessVotes)) === this.count - 2;
  }

  /** Keeps the steeper beat of each pair. */
  dropEchoes(wave: Wave): void {
    let lead = 0;
    for (let beat = 0; beat < this.count - (this.count % 2); beat++)
      lead += (beat % 2 === 0 ? 1 : -1) * wave.smooth[Math.round(this.at[beat]!)]!;
    let kept = 0;
    for (let beat = lead >= 0 ? 0 : 1; beat < this.count; beat += 2) this.at[kept++] = this.at[beat]!;
    this.count = kept;
    this.measure(wave);
  }

  private measure(wave: Wave): void {
    this.meanLikeness = 0;
    if (this.count < 2) return;
    for (let i = 1; i < this.count; i++) this.intervals[i - 1] = this.at[i]! - this.at[i - 1]!;
    const period = Math.min(LONGEST_SHAPE, quantile(this.intervals, this.count - 1, SHORT_INTERVAL_QUANTILE));
    const before = Math.round(SHAPE_BEFORE * period);
    const size = before + Math.round(SHAPE_AFTER * period) + 1;
    shapeSum.fill(0);
    for (let beat = 0; beat < this.count; beat++) this.cutShape(wave, beat, before, size);
    for (let beat = 0; beat < this.count; beat++) this.compareShape(beat, size);
  }

  /** The median height of a beat, foot to peak, in the wave's units. */
  usualHeight({ slope, length }: Wave): number {
    for (let beat = 0; beat < this.count; beat++) {
      const steepest = Math.round(this.at[beat]!);
      let height = 0;
      for (let i = steepest; i >= 0 && slope[i]! > 0; i--) height += slope[i]!;
      for (let i = steepest + 1; i < length && slope[i]! > 0; i++) height += slope[i]!;
      heights[beat] = height;
    }
    return this.count > 0 ? median(heights, this.count) : 0;
  }

  /** As much of the beat as the history holds, lined up between samples, with mean 0 and energy 1. */
  private cutShape({ smooth, length }: Wave, beat: number, before: number, size: number): void {
    const whole = Math.floor(this.at[beat]!);
    const part = this.at[beat]! - whole;
    const start = whole - before;
    const from = (shapeFrom[beat] = Math.max(0, -start));
    const to = (shapeTo[beat] = Math.min(size, length - 1 - start));
    const row = beat * size;
    let sum = 0;
    let squares = 0;
    for (let k = from; k < to; k++) {
      const value = smooth[start + k]! + part * (smooth[start + k + 1]! - smooth[start + k]!);
      shapes[row + k] = value;
      sum += value;
      squares += value * value;
    }
    const mean = sum / (to - from);
    const energy = squares - sum * mean;
    const scale = energy > 0 ? 1 / Math.sqrt(energy) : 0;
    for (let k = from; k < to; k++) {
      const value = (shapes[row + k]! - mean) * scale;
      shapes[row + k] = value;
      shapeSum[k]! += value;
    }
  }

  private compareShape(beat: number, size: number): void {
    const from = shapeFrom[beat]!;
    const to = shapeTo[beat]!;
    let product = 0;
    let sum = 0;
    let energy = 0;
    for (let k = from; k < to; k++) {
      const own = shapes[beat * size + k]!;
      const others = shapeSum[k]! - own;
      product += own * others;
      sum += others;
      energy += others * others;
    }
    energy -= (sum * sum) / (to - from);
    this.likeness[beat] = energy > 0 ? product / Math.sqrt(energy) : 0;
    this.meanLikeness += this.likeness[beat] / this.count;
  }
}
