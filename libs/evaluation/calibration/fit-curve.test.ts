import fc from 'fast-check';
import { curveSchema, spo2FromRatio } from '#libs/oximetry';
import { SeededRandom } from '#libs/synthetic';
import { fitCurve } from './fit-curve.js';

const LINEAR = { kind: 'linear' };
const along = (spo2At, count = 21) =>
  Array.from({ length: count }, (_, i) => 0.5 + (0.8 * i) / (count - 1)).map((ratio, i) => ({
    ratio,
    spo2: spo2At(ratio, i),
  }));
const line = (ratio) => 112 - 30 * ratio;

test('recovers a line, a parabola and a bent table exactly', () => {
  expect(fitCurve(along(line), LINEAR).curve).toEqual({ kind: 'linear', intercept: 112, slope: -30 });
  const parabola = along((ratio) => 104 - 8 * ratio - 14 * ratio ** 2);
  expect(fitCurve(parabola, { kind: 'quadratic' }).curve).toEqual({
    kind: 'quadratic',
    a: -14,
    b: -8,
    c: 104,
  });
  const bent = along((ratio) => 90 - (ratio < 0.9 ? 20 : 50) * (ratio - 0.9));
  expect(fitCurve(bent, { kind: 'lookup' }).curve.points).toEqual([
    { ratio: 0.5, spo2: 98 },
    { ratio: 0.9, spo2: 90 },
    { ratio: 1.3, spo2: 70 },
  ]);
});

test('the cross-validated error equals the closed form for a line, and sets the uncertainty', () => {
  const pairs = along((ratio, i) => line(ratio) - 2 + [1, -2, 0.5][i % 3], 12);
  const fit = fitCurve(pairs, {
    ...LINEAR,
    referenceUncertainty: 2,
    otherUncertainties: [{ name: 'drift', standardUncertainty: 1 }],
  });
  // Leaving a point out of a least-squares line divides its residual by one less its leverage.
  const spread = pairs.reduce((sum, { ratio }) => sum + (ratio - 0.9) ** 2, 0);
  const squares = pairs.map(
    ({ ratio, spo2 }) =>
      ((spo2FromRatio(fit.curve, ratio) - spo2) / (1 - 1 / 12 - (ratio - 0.9) ** 2 / spread)) ** 2,
  );
  const rms = Math.sqrt(squares.reduce((a, b) => a + b) / 12);
  expect(fit.crossValidation).toMatchObject({ leftOut: 'pair', folds: 12, rms: expect.closeTo(rms, 1.8) });
  expect(fit.fittedRms).toBeLessThan(rms - 0.1);
  expect(fit.uncertainty.expanded).toBeCloseTo(2 * Math.hypot(rms, 2, 1), 1);
});

test('leaving out subjects shows an error that leaving out pairs hides', () => {
  const pairs = [-3, 0, 3].flatMap((offset) =>
    along((ratio) => line(ratio) - 3 + offset).map((pair) => ({ ...pair, group: `s${offset}` })),
  );
  const byPair = fitCurve(
    pairs.map(({ ratio, spo2 }) => ({ ratio, spo2 })),
    LINEAR,
  );
  expect(fitCurve(pairs, LINEAR).crossValidation).toMatchObject({ leftOut: 'group', folds: 3, rms: 3.67 });
  expect(byPair.crossValidation.rms).toBeLessThan(2.6);
  expect(byPair.warnings.join()).toMatch(/not subjects.*not stated/);
});

test('warns when the curve reads high at low saturation, or has no data there', () => {
  const drooping = along((ratio) => line(ratio) - (ratio > 1.25 ? 12 : 0));
  expect(fitCurve(drooping, LINEAR).warnings[0]).toMatch(/Between 60 and 70 % the curve reads .* high/);
  expect(
    fitCurve(
      along((ratio) => 107 - 16 * ratio),
      LINEAR,
    ).warnings[0],
  ).toContain('No pair lies below 86.2 %');
});

test('noisy pairs give a valid curve near the truth, in whatever order they come', () => {
  const property = fc.property(
    fc.nat(),
    fc.constantFrom('linear', 'lookup'),
    fc.integer({ min: 30, max: 60 }),
    (seed, kind, count) => {
      const random = new SeededRandom(seed);
      const pairs = along((ratio) => Math.min(100, line(ratio) + 3 + 2 * random.normal()), count);
      const fit = fitCurve(pairs, { kind });
      expect(curveSchema.safeParse(fit.curve).success).toBe(true);
      expect(Math.abs(spo2FromRatio(fit.curve, 0.9) - 88)).toBeLessThan(3);
      expect(fitCurve(pairs.toReversed(), { kind })).toEqual(fit);
    },
  );
  fc.assert(property, { seed: 9, numRuns: 15 });
});

const healthy = along((ratio) => 99 - 3 * ratio);

test.each([
  [healthy, /span too little: SpO2 runs from 95.1 to 97.5/],
  [along(line).map(({ spo2 }, i) => ({ ratio: 0.6 + i / 1000, spo2 })), /span too little: R/],
  [[...healthy, { ratio: 1.6, spo2: 70 }], /span too little without the pair at R = 1.6/],
  [along(line, 4), /needs 5 to 10000 pairs/],
  [along((ratio) => 60 + 25 * ratio), /swapped/],
  [along((ratio) => line(ratio) / 100), /pair 1: SpO2 is 0.97/],
  [along(line).with(3, { ratio: NaN, spo2: 90 }), /pair 4: R is NaN/],
  [along((ratio, i) => 90 - 6 * ratio + (i % 2 ? 9 : -9)), /R does not predict SpO2/],
])('refuses unfit pairs (%#)', (pairs, message) => {
  expect(() => fitCurve(pairs, LINEAR)).toThrow(
    expect.objectContaining({ name: 'UserError', message: expect.stringMatching(message) }),
  );
});
