import type { AnalysisWindow } from '#libs/oximetry';
import { mean } from '../statistics.js';
import { leastSquares } from './least-squares.js';

export interface ClipRatio {
  ratio: number;
  pulseBpm: number;
}

export const CLIP_LIMITS = { minS: 2.5, maxS: 30 };
const PULSE_BPM = { min: 40, max: 240 };
const HARMONICS = 3;
/** Below this share of the infrared's power at the pulse and its harmonics, a clip holds no clear pulse. */
const MIN_PULSE_SHARE = 0.3;
/** The two colours see the same pulse, so they must move together. */
const MIN_COHERENCE = 0.7;
/** Drift is removed with a polynomial that has about this many turns a second, well under any pulse. */
const DRIFT_TERMS_PER_S = 0.5;

/** The samples over their mean, less their drift, under a taper that keeps the ends from leaking. */
function pulseWave(samples: number[], durationS: number): number[] {
  const level = mean(samples);
  const angles = samples.map((_, i) => (Math.PI * (i + 0.5)) / samples.length);
  const order = 2 + Math.floor(DRIFT_TERMS_PER_S * durationS);
  const chebyshev = (angle: number): number[] =>
    Array.from({ length: order }, (_, k) => Math.cos(k * Math.acos((2 * angle) / Math.PI - 1)));
  const weights = leastSquares(angles, samples, chebyshev) ?? [level];
  return samples.map((sample, i) => {
    const terms = chebyshev(angles[i]!);
    const drift = weights.reduce((sum, weight, k) => sum + weight * terms[k]!, 0);
    return (Math.sin(angles[i]!) * (sample - drift)) / level;
  });
}

function componentAt(wave: number[], cyclesPerSample: number): [real: number, imaginary: number] {
  let [real, imaginary] = [0, 0];
  wave.forEach((value, i) => {
    real += value * Math.cos(2 * Math.PI * cyclesPerSample * i);
    imaginary += value * Math.sin(2 * Math.PI * cyclesPerSample * i);
  });
  return [real, imaginary];
}

/**
 * R over a whole clip, for clips that end before the streaming pipeline has warmed up. Like the pipeline,
 * it compares the colours at the pulse's own frequencies. Gives the reason instead when it cannot.
 */
export function ratioOfClip(ir: number[], red: number[], rateHz: number): ClipRatio | { fault: string } {
  const durationS = ir.length / rateHz;
  if (!(durationS >= CLIP_LIMITS.minS && durationS <= CLIP_LIMITS.maxS))
    return {
      fault: `it lasts ${durationS.toFixed(1)} s, outside ${CLIP_LIMITS.minS} to ${CLIP_LIMITS.maxS} s`,
    };
  if (![ir, red].every((samples) => samples.every((sample) => sample > 0)))
    return { fault: 'its samples are not raw light levels, which are all above zero' };

  const [irWave, redWave] = [pulseWave(ir, durationS), pulseWave(red, durationS)];
  const product = (a: number[], b: number[], bpm: number): number => {
    const [x, y] = [componentAt(a, bpm / 60 / rateHz), componentAt(b, bpm / 60 / rateHz)];
    return x[0] * y[0] + x[1] * y[1];
  };
  const candidates = Array.from({ length: PULSE_BPM.max - PULSE_BPM.min + 1 }, (_, i) => PULSE_BPM.min + i);
  const powers = candidates.map((bpm) => product(irWave, irWave, bpm));
  const peaks = powers.map((power, i) => (power > powers[i - 1]! && power >= powers[i + 1]! ? power : 0));
  const pulseBpm = candidates[peaks.indexOf(Math.max(...peaks))]!;

  const harmonics = Array.from({ length: HARMONICS }, (_, i) => (i + 1) * pulseBpm).filter(
    (bpm) => bpm < 30 * rateHz,
  );
  const atPulse = (a: number[], b: number[]): number =>
    harmonics.reduce((sum, bpm) => sum + product(a, b, bpm), 0);
  const [irPower, redPower, shared] = [
    atPulse(irWave, irWave),
    atPulse(redWave, redWave),
    atPulse(irWave, redWave),
  ];
  // A pure tone under the sine taper puts (2 / pi)² of its count times its energy into its component.
  const toneShare = irPower / ((2 / Math.PI) ** 2 * ir.length ** 2 * mean(irWave.map((value) => value ** 2)));
  if (!(toneShare >= MIN_PULSE_SHARE)) return { fault: 'it holds no clear pulse' };
  if (!(shared / Math.sqrt(irPower * redPower) >= MIN_COHERENCE))
    return { fault: 'red and infrared do not pulse together' };
  return { ratio: shared / irPower, pulseBpm };
}

export function ratioOfWindows(windows: AnalysisWindow[]): ClipRatio | { fault: string } {
  if (windows.some(({ gap }) => gap)) return { fault: 'it has a gap' };
  if (windows.length === 0 || windows.some(({ red }) => !red)) return { fault: 'it has no red channel' };
  const samplesOf = (channel: 'ir' | 'red'): number[] =>
    windows.flatMap((window) => Array.from(window[channel]!));
  return ratioOfClip(samplesOf('ir'), samplesOf('red'), windows[0]!.rateHz);
}
