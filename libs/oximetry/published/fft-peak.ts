import { butterworth } from '../signal/biquad.js';
import { type Block, GRID_RATE_HZ } from '../signal/grid.js';
import { cosineWindow, Frame, FRAME_POINTS, pulseBin } from './frame.js';
import type { Estimate, Estimator, PublishedMethod } from './method.js';

/** One sample in 15 video frames. */
const RATE_HZ = 4;
const BPM_PER_BIN = (60 * RATE_HZ) / FRAME_POINTS;
/** The design's analogue band-pass, with the upper edge that its sample rate needs. */
const BAND_PASS = [
  butterworth('high-pass', 0.4, GRID_RATE_HZ),
  butterworth('low-pass', 2, GRID_RATE_HZ),
  butterworth('low-pass', 2, GRID_RATE_HZ),
];
const HANN = cosineWindow(0.5);

const powers = new Float64Array(FRAME_POINTS / 2 + 1);

class Channel {
  readonly pulse = new Frame(RATE_HZ, BAND_PASS);
  /** The DC tap that the published circuit lacks. */
  private readonly level = new Frame(RATE_HZ, []);

  add(cells: Float64Array, length: number): void {
    this.pulse.add(cells, length);
    this.level.add(cells, length);
  }

  /** The mean size of the band-passed samples over the mean level. */
  modulation(): number {
    let sum = 0;
    for (let i = 0; i < FRAME_POINTS; i++) sum += Math.abs(this.pulse.samples[i]!);
    return sum / FRAME_POINTS / this.level.mean();
  }
}

class FftPeak implements Estimator {
  private readonly ir = new Channel();
  private readonly red = new Channel();

  add({ ir, red, length }: Block): void {
    this.ir.add(ir.level, length);
    this.red.add(red.level, length);
  }

  estimate(): Estimate | undefined {
    if (!this.ir.pulse.isFull) return undefined;
    this.ir.pulse.powers(HANN, powers);
    const bin = pulseBin(powers, BPM_PER_BIN);
    if (bin === undefined) return undefined;
    return { pulseBpm: bin * BPM_PER_BIN, ratio: this.red.modulation() / this.ir.modulation() };
  }
}

/** The ATmega644 design: the tallest of 64 bins over 16 s, and a ratio of means. */
export const FFT_PEAK: PublishedMethod = {
  create: () => new FftPeak(),
  // Through 100 % at R = 0.5 and 82 % at R = 1.
  curve: { kind: 'linear', intercept: 118, slope: -36 },
  maxPulseBpm: (FRAME_POINTS / 2 - 0.5) * BPM_PER_BIN,
};
