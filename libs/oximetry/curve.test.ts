import fc from 'fast-check';
import { curveSchema, DEFAULT_CURVE, spo2FromRatio } from './index.js';

const maxim = { kind: 'quadratic', a: -45.06, b: 30.354, c: 94.845 };
const lookup = (...pairs) => ({ kind: 'lookup', points: pairs.map(([ratio, spo2]) => ({ ratio, spo2 })) });
const table = lookup([0.5, 98], [1, 82], [1.5, 60]);

test.each([
  [DEFAULT_CURVE, 0.3, 100],
  [DEFAULT_CURVE, 0.8, 90],
  [DEFAULT_CURVE, 5, 0],
  [maxim, 1, 80.14],
  [maxim, 0.1, 99.96],
  [table, 0.75, 90],
  [table, 1.25, 71],
  [table, 2, 38],
  [table, 0.2, 100],
])('%j at R = %f is %f', (curve, ratio, spo2) => {
  expect(spo2FromRatio(curveSchema.parse(curve), ratio)).toBeCloseTo(spo2, 1);
});

test.each([
  [{ kind: 'linear', intercept: -110, slope: 25 }, 'must fall'],
  [{ kind: 'linear', intercept: 97, slope: 0 }, 'must fall'],
  [{ kind: 'linear', intercept: 60, slope: -25 }, 'No probe reads'],
  [{ kind: 'linear', intercept: NaN, slope: -25 }, 'NaN'],
  [{ kind: 'quadratic', a: 60, b: -120, c: 140 }, 'must fall'],
  [lookup([1, 82], [0.5, 98]), 'rising R'],
  [lookup([0.5, 98], [0.8, 99], [1, 82]), 'must not rise'],
  [lookup([0.5, 98]), '2'],
])('%j is refused', (curve, message) => {
  expect(curveSchema.safeParse(curve).error.issues[0].message).toContain(message);
});

test('no accepted quadratic rises anywhere', () => {
  const number = (min, max) => fc.double({ min, max, noNaN: true });
  const quadratic = fc
    .record({ kind: fc.constant('quadratic'), a: number(-50, 30), b: number(-80, 40), c: number(90, 125) })
    .filter((curve) => curveSchema.safeParse(curve).success);
  fc.assert(
    fc.property(
      quadratic,
      fc.integer({ min: 0, max: 50 }),
      (curve, tenths) => spo2FromRatio(curve, (tenths + 1) / 10) <= spo2FromRatio(curve, tenths / 10) + 1e-9,
    ),
    { seed: 1, numRuns: 300 },
  );
});
