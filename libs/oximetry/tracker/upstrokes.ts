import { HISTORY_LENGTH, HISTORY_RATE_HZ } from '../signal/history.js';
import { median, peakOffset } from '../signal/statistics.js';
import type { Wave } from './wave.js';

/** Every second sample could be a peak of the slope. */
export const MAX_UPSTROKES = HISTORY_LENGTH / 2;

const SHORTEST_BEAT = 0.19 * HISTORY_RATE_HZ;
/** An upstroke is weighed against the steepest one this near: its rival. */
const NEIGHBOURHOOD = 1.3 * HISTORY_RATE_HZ;
/** In a pause there is no beat near, and noise must not fill it: a rival is at least this share of a usual beat. */
const WEAKEST_RIVAL = 0.7;
/** This near the start of the history, an upstroke may be the echo of a beat that is out of sight. */
const LATEST_ECHO = 0.7 * HISTORY_RATE_HZ;
/** Shares of the rival. A strong upstroke is a beat; a weak one has to rise above the echo by the last share. */
const STRONG_SHARE = 0.42;
const WEAK_SHARE = 0.1;
const ABOVE_ECHO_SHARE = 0.15;
/** An upstroke starts this long before its steepest point. */
const UPSTROKE_LEAD = 0.12 * HISTORY_RATE_HZ;

const at = new Float64Array(MAX_UPSTROKES);
const steepness = new Float64Array(MAX_UPSTROKES);
const rival = new Float64Array(MAX_UPSTROKES);
const strong = new Uint8Array(MAX_UPSTROKES);
const echoes = new Float64Array(MAX_UPSTROKES);

/** Writes the steepest point of each beat, in samples, to `beatAt`, and returns how many there are. */
export function findBeats(wave: Wave, beatAt: Float64Array): number {
  const peaks = findSlopePeaks(wave);
  const strongCount = findStrong(wave, peaks);
  let count = 0;
  let strongSeen = 0;
  for (let peak = 0; peak < peaks; peak++) {
    if (strongSeen < strongCount && strong[strongSeen] === peak) strongSeen++;
    else if (strongSeen === 0 || !isWeakBeat(wave, peak, strong[strongSeen - 1]!, strongCount)) continue;
    beatAt[count++] = at[peak]!;
  }
  return count;
}

function findSlopePeaks({ smooth, length }: Wave): number {
  let count = 0;
  for (let i = 1; i < length - 1; i++) {
    const value = smooth[i]!;
    if (value <= 0 || value <= smooth[i - 1]! || value < smooth[i + 1]!) continue;
    at[count] = i + peakOffset(smooth[i - 1]!, value, smooth[i + 1]!);
    steepness[count++] = value;
  }
  return count;
}

function findStrong(wave: Wave, peaks: number): number {
  let count = 0;
  let first = 0;
  for (let peak = 0; peak < peaks; peak++) {
    while (at[peak]! - at[first]! > NEIGHBOURHOOD) first++;
    let steepest = (at[peak]! < LATEST_ECHO ? 1 : WEAKEST_RIVAL) * wave.usualSteepest;
    for (let other = first; other < peaks && at[other]! - at[peak]! <= NEIGHBOURHOOD; other++) {
      const isSameBeat = Math.abs(at[other]! - at[peak]!) < SHORTEST_BEAT;
      if (isSameBeat && steepness[other]! > steepness[peak]!) steepest = Infinity;
      else if (steepness[other]! > steepest) steepest = steepness[other]!;
    }
    rival[peak] = steepest;
    if (steepness[peak]! >= STRONG_SHARE * steepest) strong[count++] = peak;
  }
  return count;
}

/**
 * A dicrotic wave echoes every beat after the same delay; a weak beat of an irregular heart does not.
 * So the upstroke is compared with what the other strong beats show that long after their own.
 */
function isWeakBeat({ smooth, length }: Wave, peak: number, parent: number, strongCount: number): boolean {
  if (steepness[peak]! < WEAK_SHARE * rival[peak]!) return false;
  const delay = at[peak]! - at[parent]!;
  let count = 0;
  for (let k = 0; k < strongCount; k++) {
    const other = strong[k]!;
    const there = Math.round(at[other]! + delay);
    const end = k + 1 < strongCount ? at[strong[k + 1]!]! - UPSTROKE_LEAD : length - 2;
    if (other === parent || there > end) continue;
    echoes[count++] = Math.max(smooth[there - 1]!, smooth[there]!, smooth[there + 1]!) / steepness[other]!;
  }
  const echo = count > 0 ? median(echoes, count) * steepness[parent]! : 0;
  return steepness[peak]! - echo >= ABOVE_ECHO_SHARE * rival[peak]!;
}
