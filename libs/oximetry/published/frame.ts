import FFT from 'fft.js';
import { Biquad, type BiquadShape } from '../signal/biquad.js';
import { BLOCK_CELLS, GRID_RATE_HZ } from '../signal/grid.js';

/** Both spectral designs transform this many samples. */
export const FRAME_POINTS = 64;
const SLOWEST_BPM = 30;

const fft = new FFT(FRAME_POINTS);
const filtered = new Float64Array(BLOCK_CELLS);
const windowed = new Float64Array(FRAME_POINTS);
const complex = new Float64Array(2 * FRAME_POINTS);

/** A raised cosine: 0.5 is Hann's window and 0.54 Hamming's. */
export const cosineWindow = (constant: number): Float64Array =>
  Float64Array.from(
    { length: FRAME_POINTS },
    (_, i) => constant - (1 - constant) * Math.cos((2 * Math.PI * i) / FRAME_POINTS),
  );

/** The last 64 samples of one channel, filtered and then taken at a design's slow rate. */
export class Frame {
  readonly samples = new Float64Array(FRAME_POINTS);
  private readonly filters: Biquad[];
  private count = 0;
  private cellsToNext = 0;
  private lastCell = 0;

  constructor(
    private readonly rateHz: number,
    filters: BiquadShape[],
  ) {
    this.filters = filters.map((shape) => new Biquad(shape));
  }

  get isFull(): boolean {
    return this.count >= FRAME_POINTS;
  }

  add(cells: Float64Array, length: number): void {
    filtered.set(cells);
    for (const filter of this.filters) filter.run(filtered, filtered, length);
    for (let i = 0; i < length; i++) {
      if (this.cellsToNext <= 0) {
        this.samples.copyWithin(0, 1);
        this.samples[FRAME_POINTS - 1] = filtered[i]! + this.cellsToNext * (filtered[i]! - this.lastCell);
        this.cellsToNext += GRID_RATE_HZ / this.rateHz;
        this.count++;
      }
      this.cellsToNext -= 1;
      this.lastCell = filtered[i]!;
    }
  }

  /** Bin 0 of the spectrum. */
  mean(): number {
    let sum = 0;
    for (let i = 0; i < FRAME_POINTS; i++) sum += this.samples[i]!;
    return sum / FRAME_POINTS;
  }

  /** Squared magnitudes up to the Nyquist bin. The mean is taken out first, or it leaks into the low bins. */
  powers(window: Float64Array, out: Float64Array): void {
    const mean = this.mean();
    for (let i = 0; i < FRAME_POINTS; i++) windowed[i] = (this.samples[i]! - mean) * window[i]!;
    fft.realTransform(complex, windowed);
    for (let bin = 0; bin <= FRAME_POINTS / 2; bin++)
      out[bin] = complex[2 * bin]! ** 2 + complex[2 * bin + 1]! ** 2;
  }
}

/** The tallest peak between the slowest pulse and the Nyquist bin; the flank of the drift is no peak. */
export function pulseBin(powers: Float64Array, bpmPerBin: number): number | undefined {
  let best: number | undefined;
  for (let bin = Math.round(SLOWEST_BPM / bpmPerBin); bin < FRAME_POINTS / 2; bin++) {
    const isPeak = powers[bin]! > powers[bin - 1]! && powers[bin]! >= powers[bin + 1]!;
    if (isPeak && (best === undefined || powers[bin]! > powers[best]!)) best = bin;
  }
  return best;
}
