const sorted = new Float64Array(256);

/** The value that `share` of the first `count` lie below. For a few dozen values at most. */
export function quantile(values: Float64Array, count: number, share: number): number {
  for (let i = 0; i < count; i++) {
    const value = values[i]!;
    let j = i;
    for (; j > 0 && sorted[j - 1]! > value; j--) sorted[j] = sorted[j - 1]!;
    sorted[j] = value;
  }
  const position = share * (count - 1);
  const below = Math.floor(position);
  return sorted[below]! + (position - below) * (sorted[Math.min(below + 1, count - 1)]! - sorted[below]!);
}

export const median = (values: Float64Array, count: number): number => quantile(values, count, 0.5);

/** Where the parabola through three equally spaced values peaks, from -0.5 to 0.5 around the middle one. */
export function peakOffset(left: number, middle: number, right: number): number {
  const bend = left - 2 * middle + right;
  return bend < 0 ? Math.max(-0.5, Math.min(0.5, (left - right) / (2 * bend))) : 0;
}
