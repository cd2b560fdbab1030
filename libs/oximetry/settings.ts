import type { Curve } from './curve.js';

export const METHODS = ['tracker', 'fft-peak', 'fft-ratio', 'beat-ratio', 'peak-to-peak'] as const;
export type Method = (typeof METHODS)[number];
export const DEFAULT_METHOD: Method = 'tracker';

/** Which way a heartbeat moves the samples. Raw light dips; a monitor's pleth rises. */
export type Polarity = 'rise' | 'dip';

export interface AnalysisSettings {
  method?: Method;
  /** Told from the shape of the beats when left out. */
  polarity?: Polarity;
  /** The device sends red as `ir` and infrared as `red`. */
  swapChannels?: boolean;
  /** The method's own when left out. */
  curve?: Curve;
  /** Experimental: a per-patient factor on R, applied before the curve. A reading's `ratio` stays as measured. */
  ratioCorrection?: number;
}
