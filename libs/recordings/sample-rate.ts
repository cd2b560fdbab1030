import { WINDOW_LIMITS } from '#libs/protocol';
import { UserError } from '#libs/runtime';

/** Two rates further apart than this are a mistake, not a clock's error. */
const RATE_TOLERANCE = 0.05;

export const isWaveformRate = (rateHz: number): boolean =>
  rateHz >= WINDOW_LIMITS.minRateHz && rateHz <= WINDOW_LIMITS.maxRateHz;

export const ratesAgree = (aHz: number, bHz: number): boolean => Math.abs(aHz / bHz - 1) <= RATE_TOLERANCE;

export const roundedRate = (rateHz: number): number => Number(rateHz.toPrecision(5));

export function checkedRate(rateHz: number, advice = ''): number {
  if (isWaveformRate(rateHz)) return rateHz;
  throw new UserError(
    `the sample rate is ${roundedRate(rateHz)} Hz, but a pulse waveform needs ` +
      `${WINDOW_LIMITS.minRateHz} to ${WINDOW_LIMITS.maxRateHz} Hz${advice && `; ${advice}`}`,
  );
}

/** For formats whose header must give the rate: `--rate` may refine it, but not contradict it. */
export function rateFromHeader(headerHz: number, statedHz: number | undefined): number {
  checkedRate(headerHz);
  if (statedHz === undefined || ratesAgree(statedHz, headerHz)) return checkedRate(statedHz ?? headerHz);
  throw new UserError(`the header says ${roundedRate(headerHz)} Hz, not ${statedHz}; leave out --rate`);
}
