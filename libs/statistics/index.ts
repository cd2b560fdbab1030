/** The value nearest to that share of the way through the sorted values; NaN for none. Nothing is interpolated. */
export function quantile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.round(share * (values.length - 1))] ?? NaN;
}

/** Of an even count, the upper of the middle two. */
export const median = (values: number[]): number => quantile(values, 0.5);
