import { mean, rootMeanSquare, rounded, standardDeviation } from '../statistics.js';
import { compare, type Comparison, PROTOCOL, type Trial } from './protocol.js';

/** Null where there is nothing to count. */
export interface Figures {
  /** Those with a reference pulse. */
  windows: number;
  /** Percent of all windows; an empty reading is a miss. */
  within5: number | null;
  /** Mean absolute error of the answered windows, in bpm. */
  mae: number | null;
  /** Percent of all windows marked good. */
  good: number | null;
  /** Percent of the good windows. */
  goodButOff10: number | null;
  spo2Rms: number | null;
  /** Percent of the windows with a reference SpO2. */
  spo2Answered: number | null;
  /** Seconds with a value though there was no pulse; null if every recording has one. */
  invented: number | null;
}

export interface Agreement {
  bias: number;
  lower: number;
  upper: number;
}

/** 95 % of a normal distribution lies within this many standard deviations. */
const LIMIT_DEVIATIONS = 1.96;

export const answeredOf = (comparisons: Comparison[]): Comparison[] =>
  comparisons.filter(({ value }) => !Number.isNaN(value));
const errorsOf = (comparisons: Comparison[]): number[] =>
  comparisons.map(({ value, reference }) => value - reference);
const percent = (part: number, whole: number): number | null =>
  whole > 0 ? Math.round((1000 * part) / whole) / 10 : null;
const toHundredths = (value: number): number | null => (Number.isNaN(value) ? null : rounded(value, 2));

export function figuresOf(trials: Trial[]): Figures {
  const pulse = trials.flatMap((trial) => compare(trial, 'pulseBpm'));
  const spo2 = trials.flatMap((trial) => compare(trial, 'spo2'));
  const distances = errorsOf(answeredOf(pulse)).map(Math.abs);
  const goodDistances = errorsOf(answeredOf(pulse).filter(({ isGood }) => isGood)).map(Math.abs);
  const spo2Errors = errorsOf(answeredOf(spo2));
  const pulseless = trials.filter(({ reference }) => !reference);
  const invented = pulseless
    .flatMap(({ readings }) => readings)
    .filter((it) => it.pulseBpm !== null || it.spo2 !== null);
  return {
    windows: pulse.length,
    within5: percent(distances.filter((bpm) => bpm <= PROTOCOL.closeBpm).length, pulse.length),
    mae: toHundredths(mean(distances)),
    good: percent(goodDistances.length, pulse.length),
    goodButOff10: percent(goodDistances.filter((bpm) => bpm > PROTOCOL.farBpm).length, goodDistances.length),
    spo2Rms: toHundredths(rootMeanSquare(spo2Errors)),
    spo2Answered: percent(spo2Errors.length, spo2.length),
    invented: pulseless.length > 0 ? invented.length : null,
  };
}

/** Bland and Altman's bias and limits of agreement; undefined for fewer than two answers. */
export function agreementOf(comparisons: Comparison[]): Agreement | undefined {
  const errors = errorsOf(answeredOf(comparisons));
  if (errors.length < 2) return undefined;
  const [bias, reach] = [mean(errors), LIMIT_DEVIATIONS * standardDeviation(errors)];
  return { bias, lower: bias - reach, upper: bias + reach };
}
