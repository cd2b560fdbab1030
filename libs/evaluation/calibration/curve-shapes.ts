import type { Curve } from '#libs/oximetry';
import { rounded } from '../statistics.js';
import { leastSquares } from './least-squares.js';

interface Point {
  ratio: number;
  spo2: number;
}

const DECIMALS = 3;
const PAIRS_PER_SEGMENT = 10;
const SEGMENTS = { min: 2, max: 6 };
/** In points for each unit of R. A flatter segment would hide a desaturation, so it is merged with a neighbour. */
const MIN_FALL = 5;

/** The least-squares curve through pairs sorted by R; undefined when they do not determine one. */
export function curveThrough(pairs: Point[], kind: Curve['kind']): Curve | undefined {
  const ratios = pairs.map(({ ratio }) => ratio);
  const references = pairs.map(({ spo2 }) => spo2);
  const solve = (terms: (ratio: number) => number[]): number[] | undefined =>
    leastSquares(ratios, references, terms)?.map((weight) => rounded(weight, DECIMALS));
  switch (kind) {
    case 'linear': {
      const weights = solve((ratio) => [1, ratio]);
      return weights && { kind, intercept: weights[0]!, slope: weights[1]! };
    }
    case 'quadratic': {
      const weights = solve((ratio) => [1, ratio, ratio ** 2]);
      return weights && { kind, a: weights[2]!, b: weights[1]!, c: weights[0]! };
    }
    case 'lookup': {
      const points = fallingPolyline(knotsAmong(ratios), solve);
      return points && { kind, points: cutAtFullSaturation(points) };
    }
  }
}

/** About as many pairs fall between each two knots. */
function knotsAmong(ratios: number[]): number[] {
  const segments = Math.min(
    SEGMENTS.max,
    Math.max(SEGMENTS.min, Math.floor(ratios.length / PAIRS_PER_SEGMENT)),
  );
  const knotAt = (i: number): number => ratios[Math.round((i * (ratios.length - 1)) / segments)]!;
  return [...new Set(Array.from({ length: segments + 1 }, (_, i) => rounded(knotAt(i), DECIMALS)))];
}

function fallingPolyline(
  knots: number[],
  solve: (terms: (ratio: number) => number[]) => number[] | undefined,
): Point[] | undefined {
  if (knots.length < 2) return undefined;
  const heights = solve((ratio) => {
    const upper = Math.max(
      1,
      knots.findIndex((knot, i) => knot >= ratio || i === knots.length - 1),
    );
    const share = (ratio - knots[upper - 1]!) / (knots[upper]! - knots[upper - 1]!);
    return knots.map((_, i) => (i === upper ? share : i === upper - 1 ? 1 - share : 0));
  });
  const isTooFlat = (knot: number, i: number): boolean =>
    i > 0 && (!heights || heights[i - 1]! - heights[i]! < MIN_FALL * (knot - knots[i - 1]!));
  const flat = knots.findIndex(isTooFlat);
  if (flat === -1 || knots.length === 2) return heights?.map((spo2, i) => ({ ratio: knots[i]!, spo2 }));
  return fallingPolyline(knots.toSpliced(Math.min(flat, knots.length - 2), 1), solve);
}

/** A table holds no value over 100, so it starts where the fitted line crosses 100. */
function cutAtFullSaturation(points: Point[]): Point[] {
  const first = points.findIndex(({ spo2 }) => spo2 < 100);
  if (first < 1) return points;
  const [above, below] = [points[first - 1]!, points[first]!];
  const crossing =
    above.ratio + ((below.ratio - above.ratio) * (above.spo2 - 100)) / (above.spo2 - below.spo2);
  return [{ ratio: Math.floor(crossing * 1e4) / 1e4, spo2: 100 }, ...points.slice(first)];
}
