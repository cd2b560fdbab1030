import { z } from 'zod';

/** From the ratio of ratios R to SpO2 in percent. A quadratic is a R² + b R + c. */
export type Curve =
  | { kind: 'linear'; intercept: number; slope: number }
  | { kind: 'quadratic'; a: number; b: number; c: number }
  | { kind: 'lookup'; points: { ratio: number; spo2: number }[] };

export const DEFAULT_CURVE: Curve = { kind: 'linear', intercept: 110, slope: -25 };

/** Where nearly all patients are, and so where every curve must fall. */
const USABLE_RATIOS = { low: 0.5, high: 1.2 };
const MIN_FALL_POINTS = 3;
/** No probe reads outside this at the low end of the usable ratios, or under the floor at the high end. */
const PLAUSIBLE_SPO2 = { atLowRatio: 70, atHighRatio: 20 };
const MAX_LOOKUP_POINTS = 256;

function unclamped(curve: Curve, ratio: number): number {
  switch (curve.kind) {
    case 'linear':
      return curve.intercept + curve.slope * ratio;
    case 'quadratic': {
      // Past its vertex a parabola turns back, which saturation does not.
      const vertex = -curve.b / (2 * curve.a);
      const held = curve.a < 0 ? Math.max(ratio, vertex) : curve.a > 0 ? Math.min(ratio, vertex) : ratio;
      return (curve.a * held + curve.b) * held + curve.c;
    }
    case 'lookup': {
      // The end segments carry on: holding the last point would hide a deeper desaturation.
      const { points } = curve;
      let upper = 1;
      while (upper < points.length - 1 && points[upper]!.ratio < ratio) upper++;
      const from = points[upper - 1]!;
      const to = points[upper]!;
      return from.spo2 + ((to.spo2 - from.spo2) * (ratio - from.ratio)) / (to.ratio - from.ratio);
    }
  }
}

/** Between 0 and 100, and never rising with R. */
export function spo2FromRatio(curve: Curve, ratio: number): number {
  return Math.min(100, Math.max(0, unclamped(curve, ratio)));
}

function faultOf(curve: Curve): string | undefined {
  const { low, high } = USABLE_RATIOS;
  if (curve.kind === 'lookup') {
    const { points } = curve;
    if (points.length < 2) return undefined;
    if (points.some((point, i) => i > 0 && point.ratio <= points[i - 1]!.ratio))
      return 'The points must be in order of rising R, with no R twice';
    if (points.some((point, i) => i > 0 && point.spo2 > points[i - 1]!.spo2))
      return 'SpO2 must not rise from one point to the next';
  }
  const risesAt = (ratio: number): boolean => curve.kind === 'quadratic' && 2 * curve.a * ratio + curve.b > 0;
  const atLow = spo2FromRatio(curve, low);
  const atHigh = spo2FromRatio(curve, high);
  if (risesAt(low) || risesAt(high) || !(atLow - atHigh >= MIN_FALL_POINTS))
    return `SpO2 must fall as R goes from ${low} to ${high}, by at least ${MIN_FALL_POINTS} points`;
  if (atLow < PLAUSIBLE_SPO2.atLowRatio || atHigh < PLAUSIBLE_SPO2.atHighRatio)
    return `No probe reads ${atLow.toFixed(0)} % at R = ${low} and ${atHigh.toFixed(0)} % at R = ${high}`;
  return undefined;
}

const pointSchema = z.strictObject({ ratio: z.number().positive(), spo2: z.number().min(0).max(100) });

export const curveSchema: z.ZodType<Curve, Curve> = z
  .discriminatedUnion('kind', [
    z.strictObject({ kind: z.literal('linear'), intercept: z.number(), slope: z.number() }),
    z.strictObject({ kind: z.literal('quadratic'), a: z.number(), b: z.number(), c: z.number() }),
    z.strictObject({ kind: z.literal('lookup'), points: z.array(pointSchema).min(2).max(MAX_LOOKUP_POINTS) }),
  ])
  .superRefine((curve, context) => {
    const message = faultOf(curve);
    if (message !== undefined) context.addIssue({ code: 'custom', message });
  });
