import { type Curve, curveSchema, DEFAULT_CURVE, spo2FromRatio } from '#libs/oximetry';
import { UserError } from '#libs/runtime';
import { mean, rootMeanSquare, rounded, standardDeviation } from '../statistics.js';
import { curveThrough } from './curve-shapes.js';

export interface CalibrationPair {
  ratio: number;
  /** The reference, in percent. */
  spo2: number;
  /** Pairs that share errors, such as one subject's, are left out together. */
  group?: string;
}

export interface StatedUncertainty {
  name: string;
  /** In points of SpO2, at k = 1. */
  standardUncertainty: number;
}

export interface FitOptions {
  kind: Curve['kind'];
  /** The reference's standard uncertainty in points of SpO2; for an oximeter, its stated RMS accuracy. */
  referenceUncertainty?: number;
  otherUncertainties?: StatedUncertainty[];
}

export interface Span {
  min: number;
  max: number;
}

/** Errors are the curve's value less the reference, in points of SpO2. */
export interface CurveFit {
  curve: Curve;
  pairCount: number;
  ratioSpan: Span;
  spo2Span: Span;
  /** On the pairs that made the curve, which flatters it. */
  fittedRms: number;
  /** Of the default curve on the same pairs. */
  defaultCurveRms: number;
  /** Each pair is predicted by a curve fitted without it and its group. */
  crossValidation: {
    leftOut: 'group' | 'pair';
    folds: number;
    rms: number;
    /** By the reference's value, since a curve can be right on average and read high where it matters. */
    bands: (Span & { pairCount: number; bias: number; rms: number })[];
  };
  uncertainty: {
    /** Type A: the cross-validated RMS error. */
    statistical: number;
    /** Type B. */
    stated: StatedUncertainty[];
    combined: number;
    coverageFactor: 2;
    expanded: number;
  };
  warnings: string[];
}

export const FIT_LIMITS = {
  minPairs: { linear: 5, quadratic: 8, lookup: 8 },
  maxPairs: 10_000,
  minSpo2Span: 10,
  minRatioSpan: 0.15,
  ratio: { min: 0.1, max: 5 },
  spo2: { min: 20, max: 100 },
  /** Beyond this many, groups are left out several at a time, which bounds the work. */
  maxFolds: 200,
} as const;

const COVERAGE_FACTOR = 2;
const BAND_POINTS = 10;
/** The range over which an oximeter's accuracy is customarily stated starts at 70 %. */
const WANTED_LOWEST_SPO2 = 75;
const NOTABLE_BIAS_POINTS = 2;

const spanOf = (values: number[]): Span => ({
  min: rounded(Math.min(...values), 3),
  max: rounded(Math.max(...values), 3),
});
const widthOf = (values: number[]): number => rounded(Math.max(...values) - Math.min(...values), 6);
const errorOf = (curve: Curve, { ratio, spo2 }: CalibrationPair): number =>
  spo2FromRatio(curve, ratio) - spo2;
const rmsOf = (errors: number[]): number => rounded(rootMeanSquare(errors), 2);

/** Why this cannot be a measured pair, if it cannot. */
export function faultOfPair({ ratio, spo2 }: CalibrationPair): string | undefined {
  const { ratio: ratios, spo2: percents } = FIT_LIMITS;
  if (!(ratio >= ratios.min && ratio <= ratios.max))
    return `R is ${ratio}, outside ${ratios.min} to ${ratios.max}`;
  if (spo2 >= percents.min && spo2 <= percents.max) return undefined;
  return `SpO2 is ${spo2}, outside ${percents.min} to ${percents.max} percent`;
}

/** Fits SpO2 to R by least squares. Throws a `UserError` for pairs that cannot support a curve. */
export function fitCurve(unsorted: CalibrationPair[], options: FitOptions): CurveFit {
  const stated = statedIn(options);
  checkPairs(unsorted, options.kind);
  const pairs = unsorted.toSorted((a, b) => a.ratio - b.ratio || a.spo2 - b.spo2);
  const curve = usableCurve(pairs, options.kind);
  const { errors, leftOut, folds } = crossValidate(pairs, options.kind);
  const references = pairs.map(({ spo2 }) => spo2);
  const statistical = rmsOf(errors);
  if (statistical >= standardDeviation(references)) {
    throw new UserError(
      `R does not predict SpO2 in these pairs: the cross-validated error, ${statistical} points, ` +
        'is no better than always answering their mean',
    );
  }
  const combined = Math.hypot(statistical, ...stated.map(({ standardUncertainty }) => standardUncertainty));
  const fit: CurveFit = {
    curve,
    pairCount: pairs.length,
    ratioSpan: spanOf(pairs.map(({ ratio }) => ratio)),
    spo2Span: spanOf(references),
    fittedRms: rmsOf(pairs.map((pair) => errorOf(curve, pair))),
    defaultCurveRms: rmsOf(pairs.map((pair) => errorOf(DEFAULT_CURVE, pair))),
    crossValidation: { leftOut, folds, rms: statistical, bands: bandsOf(references, errors) },
    uncertainty: {
      statistical,
      stated,
      combined: rounded(combined, 2),
      coverageFactor: COVERAGE_FACTOR,
      expanded: rounded(COVERAGE_FACTOR * combined, 2),
    },
    warnings: [],
  };
  return { ...fit, warnings: warningsOn(fit, options) };
}

function statedIn({ referenceUncertainty, otherUncertainties = [] }: FitOptions): StatedUncertainty[] {
  const reference =
    referenceUncertainty === undefined
      ? []
      : [{ name: 'reference', standardUncertainty: referenceUncertainty }];
  const stated = [...reference, ...otherUncertainties];
  const bad = stated.find(
    ({ standardUncertainty }) => !(standardUncertainty >= 0 && standardUncertainty <= 100),
  );
  if (bad)
    throw new UserError(
      `the uncertainty "${bad.name}" is ${bad.standardUncertainty}, outside 0 to 100 points`,
    );
  return stated;
}

function checkPairs(pairs: CalibrationPair[], kind: Curve['kind']): void {
  const { minPairs, maxPairs, minSpo2Span, minRatioSpan } = FIT_LIMITS;
  if (pairs.length < minPairs[kind] || pairs.length > maxPairs)
    throw new UserError(
      `a ${kind} curve needs ${minPairs[kind]} to ${maxPairs} pairs, and there are ${pairs.length}`,
    );
  pairs.forEach((pair, i) => {
    const fault = faultOfPair(pair);
    if (fault) throw new UserError(`pair ${i + 1}: ${fault}`);
  });
  for (const [field, name, least] of [
    ['spo2', 'SpO2', minSpo2Span],
    ['ratio', 'R', minRatioSpan],
  ] as const) {
    const values = pairs.map((pair) => pair[field]);
    if (widthOf(values) >= least) continue;
    const { min, max } = spanOf(values);
    throw new UserError(
      `the pairs span too little: ${name} runs from ${min} to ${max}, and a curve needs a span of at least ${least}`,
    );
  }
}

function usableCurve(pairs: CalibrationPair[], kind: Curve['kind']): Curve {
  const line = curveThrough(pairs, 'linear');
  if (line?.kind === 'linear' && line.slope > 0)
    throw new UserError(
      'SpO2 rises with R in these pairs, where it must fall; are red and infrared swapped?',
    );
  const curve = curveThrough(pairs, kind);
  if (!curve) throw new UserError(`the pairs have too few different values of R for a ${kind} curve`);
  const fault = curveSchema.safeParse(curve).error?.issues[0]?.message;
  if (fault === undefined) return curve;
  throw new UserError(
    `the best ${kind} curve is not usable. ${fault}${kind === 'linear' ? '' : '; try a linear one'}`,
  );
}

function crossValidate(
  pairs: CalibrationPair[],
  kind: Curve['kind'],
): { errors: number[]; leftOut: 'group' | 'pair'; folds: number } {
  const groups = pairs.map(({ group }, i) => group ?? i);
  const distinct = new Set(groups).size;
  const leftOut = distinct > 1 && pairs.some(({ group }) => group !== undefined) ? 'group' : 'pair';
  const keys = leftOut === 'group' ? groups : pairs.map((_, i) => i);
  const foldOfKey = new Map([...new Set(keys)].map((key, i) => [key, i % FIT_LIMITS.maxFolds]));
  const foldOf = keys.map((key) => foldOfKey.get(key)!);
  const folds = Math.min(foldOfKey.size, FIT_LIMITS.maxFolds);

  const curves = Array.from({ length: folds }, (_, fold) => {
    const kept = pairs.filter((_pair, i) => foldOf[i] !== fold);
    const spans = widthOf(kept.map(({ spo2 }) => spo2)) >= FIT_LIMITS.minSpo2Span / 2;
    const curve = spans ? curveThrough(kept, kind) : undefined;
    if (curve) return curve;
    const { group, ratio } = pairs[foldOf.indexOf(fold)]!;
    const name = leftOut === 'group' && group !== undefined ? `group "${group}"` : `the pair at R = ${ratio}`;
    throw new UserError(
      `the pairs span too little without ${name}, so a ${kind} curve would rest on it alone`,
    );
  });
  return { errors: pairs.map((pair, i) => errorOf(curves[foldOf[i]!]!, pair)), leftOut, folds };
}

function bandsOf(references: number[], errors: number[]): CurveFit['crossValidation']['bands'] {
  const floors = references.map((spo2) =>
    Math.min(100 - BAND_POINTS, BAND_POINTS * Math.floor(spo2 / BAND_POINTS)),
  );
  return [...new Set(floors)]
    .sort((a, b) => a - b)
    .map((min) => {
      const inBand = errors.filter((_, i) => floors[i] === min);
      return {
        min,
        max: min + BAND_POINTS,
        pairCount: inBand.length,
        bias: rounded(mean(inBand), 2),
        rms: rmsOf(inBand),
      };
    });
}

function warningsOn({ crossValidation, spo2Span, defaultCurveRms }: CurveFit, options: FitOptions): string[] {
  const lowest = crossValidation.bands[0]!;
  return [
    spo2Span.min > WANTED_LOWEST_SPO2 &&
      `No pair lies below ${spo2Span.min} %; lower readings are extrapolated.`,
    lowest.bias > NOTABLE_BIAS_POINTS &&
      `Between ${lowest.min} and ${lowest.max} % the curve reads ${lowest.bias.toFixed(1)} points high.`,
    crossValidation.rms >= defaultCurveRms && 'The default curve does as well on these pairs.',
    crossValidation.leftOut === 'pair' &&
      'Single pairs were left out, not subjects, so the error on another person is likely to be larger.',
    options.referenceUncertainty === undefined &&
      "The reference's own uncertainty was not stated, so the total is too small.",
  ].filter((warning) => warning !== false);
}
