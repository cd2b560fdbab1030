import { type Block, GRID_RATE_HZ } from '../signal/grid.js';
import type { Estimate, Estimator, PublishedMethod } from './method.js';

/** How much of a rise in the light, and of a fall, the exponential filter follows at each sample. */
const RISE_SHARE = 1 / 5;
const FALL_SHARE = 1 / 2;
/** The trend is the sum of the differences over nine samples. */
const TREND_SAMPLES = 9;
/** The firmware asks for 66 counts, which suits only its own scale. Here a beat is weighed against recent ones. */
const MIN_SWING_SHARE = 0.4;
const SWING_KEPT = 1 - 1 / (4 * GRID_RATE_HZ);
const QUARTER_SAMPLES = 15 * GRID_RATE_HZ;
const QUARTERS = 4;

/** A moment of both filtered channels. */
class Point {
  at = 0;
  ir = 0;
  red = 0;

  copy(other: Point): void {
    this.at = other.at;
    this.ir = other.ir;
    this.red = other.red;
  }
}

class BeatRatio implements Estimator {
  private readonly now = new Point();
  /** The emptiest and the fullest moment of the beat under way, and of the last whole one. */
  private readonly foot = new Point();
  private readonly peak = new Point();
  private readonly lastFoot = new Point();
  private readonly lastPeak = new Point();
  private readonly recent = new Float64Array(TREND_SAMPLES);
  private isFilling = false;
  private usualSwing = 0;
  private beatRatio = NaN;
  private quarterRatio = NaN;
  private beatsInQuarter = 0;
  private readonly quarters: number[] = [];

  add({ ir, red, length }: Block, beatsRise: boolean): void {
    const { now, recent } = this;
    const toBlood = beatsRise ? 1 : -1;
    for (let i = 0; i < length; i++) {
      if (now.at === 0) {
        now.red = red.level[i]!;
        recent.fill((now.ir = ir.level[i]!));
        this.foot.copy(now);
      }
      const irChange = ir.level[i]! - now.ir;
      const redChange = red.level[i]! - now.red;
      now.ir += irChange * (toBlood * irChange > 0 ? FALL_SHARE : RISE_SHARE);
      now.red += redChange * (toBlood * redChange > 0 ? FALL_SHARE : RISE_SHARE);
      recent[now.at++ % TREND_SAMPLES] = now.ir;
      this.follow(toBlood);
      if (now.at % QUARTER_SAMPLES === 0) this.closeQuarter();
    }
  }

  estimate(): Estimate | undefined {
    if (this.quarters.length === 0) return undefined;
    const beats = this.quarters.reduce((sum, count) => sum + count);
    return { pulseBpm: (beats * QUARTERS) / this.quarters.length, ratio: this.quarterRatio };
  }

  private follow(toBlood: number): void {
    const { now, foot, peak } = this;
    const trend = toBlood * (now.ir - this.recent[now.at % TREND_SAMPLES]!);
    this.usualSwing *= SWING_KEPT;
    if (!this.isFilling) {
      if (toBlood * (now.ir - foot.ir) < 0) foot.copy(now);
      this.isFilling = trend > 0;
      peak.copy(now);
      return;
    }
    if (toBlood * (now.ir - peak.ir) > 0) peak.copy(now);
    if (trend > 0) return;
    const swing = toBlood * (peak.ir - foot.ir);
    if (swing > MIN_SWING_SHARE * this.usualSwing) this.countBeat();
    this.usualSwing = Math.max(this.usualSwing, swing);
    this.isFilling = false;
    foot.copy(now);
  }

  /** The new foot completes the baseline under the beat before. */
  private countBeat(): void {
    const { foot, lastFoot, lastPeak } = this;
    if (lastPeak.at > 0) {
      const along = (lastPeak.at - lastFoot.at) / (foot.at - lastFoot.at);
      const irBaseline = lastFoot.ir + along * (foot.ir - lastFoot.ir);
      const redBaseline = lastFoot.red + along * (foot.red - lastFoot.red);
      this.beatRatio = (lastPeak.red / redBaseline - 1) / (lastPeak.ir / irBaseline - 1);
    }
    lastFoot.copy(foot);
    lastPeak.copy(this.peak);
    this.beatsInQuarter++;
  }

  private closeQuarter(): void {
    if (this.quarters.push(this.beatsInQuarter) > QUARTERS) this.quarters.shift();
    this.quarterRatio = this.beatRatio;
    this.beatRatio = NaN;
    this.beatsInQuarter = 0;
  }
}

/** Oxy_p: beats at the turns of a filtered signal, counted in quarter minutes, and R from one beat of each. */
export const BEAT_RATIO: PublishedMethod = {
  create: () => new BeatRatio(),
  curve: { kind: 'linear', intercept: 110, slope: -30 },
  maxPulseBpm: 255,
};
