/** NaN for no values, as are the others. */
export const mean = (values: number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;

export const rootMeanSquare = (values: number[]): number =>
  Math.sqrt(mean(values.map((value) => value ** 2)));

export function standardDeviation(values: number[]): number {
  const centre = mean(values);
  return (
    rootMeanSquare(values.map((value) => value - centre)) * Math.sqrt(values.length / (values.length - 1))
  );
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return mean(sorted.slice((sorted.length - 1) >> 1, (sorted.length >> 1) + 1));
}

export const rounded = (value: number, decimals: number): number =>
  Math.round(value * 10 ** decimals) / 10 ** decimals;
