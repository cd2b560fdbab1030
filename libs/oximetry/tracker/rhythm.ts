import { HISTORY_RATE_HZ } from '../signal/history.js';
import { median } from '../signal/statistics.js';
import type { Beats } from './beats.js';
import { MAX_UPSTROKES } from './upstrokes.js';

/** A beat less like the others than this is an artefact, and its intervals are not used. */
const ARTEFACT_LIKENESS = 0.8;
/** An interval under this share of the usual one has a false beat at one end. */
const SHORT_INTERVAL = 0.6;
/**
 * A longer interval than this hides a beat too weak to reach the finger. The limit rises with the usual
 * interval, because a slow heart has time to fill, and its pauses are real.
 */
const LONG_INTERVAL = { share: 1.275, perUsualS: 0.5 };
/** Odd intervals that fill this share of the time are the rhythm, and count. */
const ODD_TIME_SHARE = 0.5;

const SOUND = { coverage: 0.7, likeness: 0.95 };
const COMPLETE_COVERAGE = 0.9;
const EVEN_UNEVENNESS = 0.06;
const IRREGULAR_UNEVENNESS = 0.15;
/** Fewer intervals than this can look alike by chance, so they must be closer in shape and in time. */
const FEW = { intervals: 6, likeness: 0.98, unevenness: 0.03 };
/** The newest beat may be this many intervals old, plus the time it takes to see one whole. */
const CURRENT = { intervals: 1.5, slackS: 1 };

const usable = new Float64Array(MAX_UPSTROKES);

/** What the intervals between beats of like shape say. One is shared by all devices. */
export class Rhythm {
  bpm = 0;
  /** The share of the history that usable intervals fill. */
  coverage = 0;
  private intervals = 0;
  /** Mean distance of an interval from the usual one, as a share of it. */
  private unevenness = 0;
  private likeness = 0;
  private sinceLastBeatS = 0;

  load(beats: Beats, length: number): void {
    this.intervals = this.bpm = this.coverage = this.unevenness = this.likeness = 0;
    let usableTime = 0;
    for (let i = 1; i < beats.count; i++) {
      if (beats.likeness[i]! < ARTEFACT_LIKENESS) continue;
      this.sinceLastBeatS = (length - beats.at[i]!) / HISTORY_RATE_HZ;
      if (beats.likeness[i - 1]! < ARTEFACT_LIKENESS) continue;
      usableTime += usable[this.intervals++] = beats.intervals[i - 1]!;
      this.likeness += (beats.likeness[i]! + beats.likeness[i - 1]!) / 2;
    }
    if (this.intervals === 0) return;
    this.likeness /= this.intervals;

    const usual = median(usable, this.intervals);
    const longShare = LONG_INTERVAL.share + (LONG_INTERVAL.perUsualS * usual) / HISTORY_RATE_HZ;
    let plainCount = 0;
    let plainTime = 0;
    for (let i = 0; i < this.intervals; i++) {
      const share = usable[i]! / usual;
      this.unevenness += Math.abs(share - 1) / this.intervals;
      if (share > longShare || share < SHORT_INTERVAL) continue;
      plainCount++;
      plainTime += usable[i]!;
    }
    const areOddRare = plainTime > (1 - ODD_TIME_SHARE) * usableTime;
    const meanInterval = areOddRare ? plainTime / plainCount : usableTime / this.intervals;
    this.bpm = (60 * HISTORY_RATE_HZ) / meanInterval;
    // Up to an interval at either end of the history holds no whole beat, through no fault of the signal.
    this.coverage =
      usableTime / Math.max(beats.at[beats.count - 1]! - beats.at[0]!, length - 2 * meanInterval);
  }

  get isSound(): boolean {
    return this.coverage >= SOUND.coverage && this.likeness >= SOUND.likeness;
  }

  get isComplete(): boolean {
    return this.coverage > COMPLETE_COVERAGE;
  }

  get isEven(): boolean {
    return this.unevenness < EVEN_UNEVENNESS;
  }

  get isMetronomic(): boolean {
    return this.isComplete && this.likeness >= FEW.likeness && this.unevenness < FEW.unevenness;
  }

  get isIrregular(): boolean {
    return this.unevenness > IRREGULAR_UNEVENNESS;
  }

  get isCurrent(): boolean {
    return this.sinceLastBeatS < CURRENT.slackS + (CURRENT.intervals * 60) / this.bpm;
  }

  /** Whether sound beats prove a pulse by themselves. */
  isBeyondChance(leansLikePulse: boolean): boolean {
    if (!this.isComplete || this.intervals < 2) return false;
    if (this.intervals >= FEW.intervals) return true;
    return this.likeness >= FEW.likeness && (leansLikePulse || this.unevenness < FEW.unevenness);
  }
}
