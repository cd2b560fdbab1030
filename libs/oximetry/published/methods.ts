import { type Curve, DEFAULT_CURVE } from '../curve.js';
import { DEFAULT_METHOD, type Method } from '../settings.js';
import { BEAT_RATIO } from './beat-ratio.js';
import { FFT_PEAK } from './fft-peak.js';
import { FFT_RATIO } from './fft-ratio.js';
import type { PublishedMethod } from './method.js';
import { PEAK_TO_PEAK } from './peak-to-peak.js';

export const PUBLISHED_METHODS: Record<Exclude<Method, 'tracker'>, PublishedMethod> = {
  'fft-peak': FFT_PEAK,
  'fft-ratio': FFT_RATIO,
  'beat-ratio': BEAT_RATIO,
  'peak-to-peak': PEAK_TO_PEAK,
};

/** The curve that a method uses when the settings name none. */
export function curveOf(method: Method = DEFAULT_METHOD): Curve {
  return method === 'tracker' ? DEFAULT_CURVE : PUBLISHED_METHODS[method].curve;
}
