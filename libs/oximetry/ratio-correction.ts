import { quantile } from '#libs/statistics';
import { WindowAnalyzer } from './window-analyzer.js';

/** Raw light from one finger at two wavelengths where saturation does not change what blood absorbs. */
export interface IsosbesticRecording {
  rateHz: number;
  at590Nm: ArrayLike<number>;
  at805Nm: ArrayLike<number>;
  /** The ratio of ratios that this probe gives on a typical finger. The ATmega644 design takes it to be 1. */
  expectedRatio?: number;
}

export class UnusableRecordingError extends Error {
  override readonly name = 'UnusableRecordingError';
}

const MIN_READINGS = 10;
/** Between the quartiles, as a share of the median. */
const MAX_SPREAD = 0.1;
/** At R = 0.5 these limits already move SpO2 by 3 to 4 points. */
export const RATIO_CORRECTION_LIMITS = { min: 0.75, max: 1.33 } as const;

/**
 * Experimental. At 590 and 805 nm the ratio of ratios cannot depend on saturation, so its departure from the
 * expected value is put down to this patient's tissue, and is assumed to scale R at 660 and 940 nm alike.
 * Returns the `ratioCorrection` setting.
 */
export function ratioCorrectionFrom({
  rateHz,
  at590Nm,
  at805Nm,
  expectedRatio = 1,
}: IsosbesticRecording): number {
  if (!(rateHz > 0 && rateHz < Infinity && expectedRatio > 0))
    throw new UnusableRecordingError('The sample rate and the expected ratio must be positive numbers');
  if (at590Nm.length !== at805Nm.length)
    throw new UnusableRecordingError(
      `There are ${at590Nm.length} samples at 590 nm but ${at805Nm.length} at 805 nm`,
    );

  const readings = new WindowAnalyzer().add({ t: 0, rateHz, ir: at805Nm, red: at590Nm });
  const ratios = readings.flatMap(({ ratio, reason }) =>
    ratio !== null && reason !== 'low-perfusion' ? ratio : [],
  );
  if (ratios.length < MIN_READINGS) {
    const last = readings.at(-1);
    const cause = last?.reason ?? (last?.ratio === null ? 'the samples have no DC level' : 'too short');
    throw new UnusableRecordingError(
      `The correction needs ${MIN_READINGS} s of clear pulse at both wavelengths after about 5 s of warm-up; ` +
        `this recording has ${ratios.length} s (${cause})`,
    );
  }

  const at = (share: number): number => quantile(ratios, share);
  const spread = (at(0.75) - at(0.25)) / at(0.5);
  if (spread > MAX_SPREAD)
    throw new UnusableRecordingError(
      `The ratio wanders by ${Math.round(100 * spread)} %; record again with the hand at rest`,
    );
  const correction = expectedRatio / at(0.5);
  const { min, max } = RATIO_CORRECTION_LIMITS;
  if (correction < min || correction > max)
    throw new UnusableRecordingError(
      `The ratio is ${at(0.5).toFixed(2)} where ${expectedRatio} is expected. Tissue does not explain that: ` +
        'check the wavelengths, their order and the expected ratio',
    );
  return Math.round(1000 * correction) / 1000;
}
