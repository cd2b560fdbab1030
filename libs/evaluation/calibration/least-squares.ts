/** A pivot this small, beside its column's own size, means that the points do not determine the weights. */
const SINGULAR = 1e-10;

/** The weights w that minimise the sum of (terms(x) · w - y)²; undefined when they are not determined. */
export function leastSquares(
  xs: number[],
  ys: number[],
  terms: (x: number) => number[],
): number[] | undefined {
  const size = terms(0).length;
  const rows = Array.from({ length: size }, () => new Float64Array(size + 1));
  xs.forEach((x, point) => {
    const values = terms(x);
    for (let i = 0; i < size; i++) {
      const [row, value] = [rows[i]!, values[i]!];
      if (value === 0) continue;
      for (let j = 0; j < size; j++) row[j]! += value * values[j]!;
      row[size]! += value * ys[point]!;
    }
  });
  const diagonal = rows.map((row, i) => row[i]!);
  // Normal equations are positive definite, so elimination needs no pivoting.
  for (const [i, pivotRow] of rows.entries()) {
    if (!(pivotRow[i]! > SINGULAR * diagonal[i]!)) return undefined;
    for (const row of rows.filter((other) => other !== pivotRow)) {
      const factor = row[i]! / pivotRow[i]!;
      for (let j = i; j <= size; j++) row[j]! -= factor * pivotRow[j]!;
    }
  }
  return rows.map((row, i) => row[size]! / row[i]!);
}
