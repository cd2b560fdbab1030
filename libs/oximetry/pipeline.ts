import FFT from 'fft.js';
import { DEFAULT_CURVE, spo2FromRatio } from './curve.js';
import type { Reading, Reason, TimedReading } from './reading.js';
import type { AnalysisSettings } from './settings.js';
import { Biquad, butterworth } from './signal/biquad.js';
import { GRID_RATE_HZ, Resampler } from './signal/resampler.js';
import type { AnalysisWindow } from './window-analyzer.js';

const MIN_RATE_HZ = 20;
const SPAN = 8 * GRID_RATE_HZ;
const FIRST_VALUE = 6 * GRID_RATE_HZ;
const FFT_SIZE = 1024;
const BPM_PER_BIN = (60 * GRID_RATE_HZ) / FFT_SIZE;
const MIN_LEVEL_COUNTS = 5000;
const MIN_PULSE_SHARE = 0.45;
const GOOD_PULSE_SHARE = 0.7;
const HIGH_PASS = butterworth('high-pass', 0.5, GRID_RATE_HZ);
const fft = new FFT(FFT_SIZE);
const block = new Float64Array(2 * GRID_RATE_HZ);
const padded = new Float64Array(FFT_SIZE);
const bins = new Float64Array(2 * FFT_SIZE);

const empty = (reason: Reason): Reading => ({
  pulseBpm: null,
  spo2: null,
  ratio: null,
  perfusionIndex: null,
  quality: 'none',
  reason,
});

class Channel {
  readonly wave = new Float64Array(SPAN);
  level = 0;
  count = 0;
  private readonly resampler = new Resampler();
  private readonly filter = new Biquad(HIGH_PASS);

  feed(samples: ArrayLike<number>, from: number, to: number, rateHz: number): void {
    const length = this.resampler.run(samples, from, to, rateHz, block);
    if (length === 0) return;
    this.level = block[length - 1]!;
    this.filter.run(block, block, length);
    this.wave.copyWithin(0, length);
    this.wave.set(block.subarray(0, length), SPAN - length);
    this.count += length;
  }

  power(): Float64Array {
    for (let i = 0; i < SPAN; i++) padded[i] = this.wave[i]! * Math.sin((Math.PI * i) / SPAN);
    fft.realTransform(bins, padded);
    return Float64Array.from({ length: FFT_SIZE / 4 }, (_, k) => bins[2 * k]! ** 2 + bins[2 * k + 1]! ** 2);
  }
}

/** The analysis of one continuous run of signal. */
export class Pipeline {
  private readonly ir = new Channel();
  private readonly red = new Channel();
  private isSupported = true;
  private plethHeight = 0;

  constructor(
    private readonly settings: AnalysisSettings,
    private readonly start: { hasRed: boolean; followsGap: boolean; pleth: boolean },
  ) {}

  feed({ ir, red, rateHz }: AnalysisWindow, from: number, to: number): void {
    this.isSupported = rateHz >= MIN_RATE_HZ;
    if (!this.isSupported) return;
    const swaps = this.settings.swapChannels === true && red !== undefined;
    this.ir.feed(swaps ? red : ir, from, to, rateHz);
    if (red !== undefined) this.red.feed(swaps ? ir : red, from, to, rateHz);
  }

  read(timeMs: number): TimedReading {
    const reading = { ...this.measure(), timeMs };
    return this.start.pleth ? { ...reading, pleth: this.pleth(reading.reason === 'no-finger') } : reading;
  }

  private measure(): Reading {
    if (!this.isSupported) return empty('rate-unsupported');
    if (this.start.hasRed && this.ir.level < MIN_LEVEL_COUNTS) {
      this.ir.count = 0;
      return empty('no-finger');
    }
    if (this.ir.count < FIRST_VALUE) return empty(this.start.followsGap ? 'gap' : 'warming-up');
    const power = this.ir.power();
    let peak = Math.floor(30 / BPM_PER_BIN);
    for (let k = peak; k <= 243 / BPM_PER_BIN; k++) if (power[k]! > power[peak]!) peak = k;
    const [left, top, right] = [-1, 0, 1].map((k) => Math.log(power[peak + k]!)) as [number, number, number];
    const bin = peak + (left - right) / (2 * (left - 2 * top + right));
    const onPulse = power.filter((_, k) => [1, 2, 3].some((h) => Math.abs(k - h * bin) <= 3));
    const share = onPulse.reduce((a, b) => a + b, 0) / power.reduce((a, b) => a + b);
    if (!(share >= MIN_PULSE_SHARE)) return empty('no-pulse');
    const isGood = share >= GOOD_PULSE_SHARE;
    const reading: Reading = {
      ...empty('motion'),
      pulseBpm: Math.round(10 * bin * BPM_PER_BIN) / 10,
      ...(isGood ? { quality: 'good', reason: null } : { quality: 'doubtful' }),
    };
    if (!this.start.hasRed) return reading;
    const { curve = DEFAULT_CURVE, ratioCorrection = 1 } = this.settings;
    const ratio = (Math.sqrt(this.red.power()[peak]! / power[peak]!) * this.ir.level) / this.red.level;
    const swing = Math.max(...this.ir.wave) - Math.min(...this.ir.wave);
    reading.ratio = Math.round(1000 * ratio) / 1000;
    reading.spo2 = Math.round(10 * spo2FromRatio(curve, ratio * ratioCorrection)) / 10;
    reading.perfusionIndex = Math.round((10_000 * swing) / this.ir.level) / 100;
    return reading;
  }

  private pleth(isFlat: boolean): number[] {
    const sign = isFlat ? 0 : this.settings.polarity === 'rise' ? 1 : -1;
    return Array.from(this.ir.wave.subarray(-GRID_RATE_HZ), (value) => {
      this.plethHeight = Math.max(1, 0.995 * this.plethHeight, Math.abs(value));
      return Math.round(128 + (110 * sign * value) / this.plethHeight);
    });
  }
}
