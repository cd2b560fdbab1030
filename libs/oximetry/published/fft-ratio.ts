import { DEFAULT_CURVE } from '../curve.js';
import { butterworth } from '../signal/biquad.js';
import { type Block, GRID_RATE_HZ } from '../signal/grid.js';
import { peakOffset } from '../signal/statistics.js';
import { cosineWindow, Frame, FRAME_POINTS, pulseBin } from './frame.js';
import type { Estimate, Estimator, PublishedMethod } from './method.js';

/** Slow enough for 64 points to hold several beats, and fast enough for 240 bpm. */
const RATE_HZ = GRID_RATE_HZ / 6;
const BPM_PER_BIN = (60 * RATE_HZ) / FRAME_POINTS;
const ANTI_ALIAS = [butterworth('low-pass', 4, GRID_RATE_HZ), butterworth('low-pass', 4, GRID_RATE_HZ)];
const HAMMING = cosineWindow(0.54);

const irPowers = new Float64Array(FRAME_POINTS / 2 + 1);
const redPowers = new Float64Array(FRAME_POINTS / 2 + 1);

class FftRatio implements Estimator {
  private readonly ir = new Frame(RATE_HZ, ANTI_ALIAS);
  private readonly red = new Frame(RATE_HZ, ANTI_ALIAS);

  add({ ir, red, length }: Block): void {
    this.ir.add(ir.level, length);
    this.red.add(red.level, length);
  }

  estimate(): Estimate | undefined {
    if (!this.ir.isFull) return undefined;
    this.ir.powers(HAMMING, irPowers);
    this.red.powers(HAMMING, redPowers);
    const bin = pulseBin(irPowers, BPM_PER_BIN);
    if (bin === undefined) return undefined;
    const offset = peakOffset(
      Math.sqrt(irPowers[bin - 1]!),
      Math.sqrt(irPowers[bin]!),
      Math.sqrt(irPowers[bin + 1]!),
    );
    return {
      pulseBpm: (bin + offset) * BPM_PER_BIN,
      ratio: Math.sqrt(redPowers[bin]!) / this.red.mean() / (Math.sqrt(irPowers[bin]!) / this.ir.mean()),
    };
  }
}

/** The ATmega32 design: AC and DC of each channel from a 64-point spectrum under a Hamming window. */
export const FFT_RATIO: PublishedMethod = {
  create: () => new FftRatio(),
  curve: DEFAULT_CURVE,
  maxPulseBpm: (FRAME_POINTS / 2 - 0.5) * BPM_PER_BIN,
};
