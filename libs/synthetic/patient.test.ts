import { SeededRandom, SyntheticPatient } from './index.js';

const patient = (options = {}) => new SyntheticPatient({ seed: 1, pulseBpm: 60, spo2: 97, ...options });
const ideal = { noise: 0, breathsPerMin: 0, irregularity: 0 };
const absorbanceOf = (samples) => Math.log(Math.max(...samples) / Math.min(...samples));

test('a seed gives the same light however it is drawn, and another seed other light', () => {
  const options = { events: [{ kind: 'motion', atS: 1, durationS: 1 }] };
  const inPieces = patient(options);
  const pieces = [7, 0, 93, 50].flatMap((count) => [...inPieces.next(count).red]);
  expect(pieces).toEqual([...patient(options).next(150).red]);
  expect(pieces).not.toEqual([...patient({ ...options, seed: 2 }).next(150).red]);
});

test.each([70, 80, 90, 100])('110 - 25 R reads a saturation of %i', (spo2) => {
  const { ir, red } = patient({ ...ideal, spo2, perfusionIndex: 5 }).next(200);
  expect(Math.abs(110 - (25 * absorbanceOf(red)) / absorbanceOf(ir) - spo2)).toBeLessThan(0.3);
  expect(absorbanceOf(ir)).toBeCloseTo(0.05, 3);
});

test.each([30, 75, 240])('%i bpm makes that many quick dips in a minute', (pulseBpm) => {
  const ir = [...patient({ ...ideal, pulseBpm, rateHz: 200 }).next(12_000).ir];
  const changes = ir.slice(1).map((value, i) => value - ir[i]);
  const dips = changes.filter((_, i) => ir[i] >= 118_200 && ir[i + 1] < 118_200);
  expect(Math.abs(dips.length - pulseBpm)).toBeLessThanOrEqual(1);
  expect(-Math.min(...changes)).toBeGreaterThan(2 * Math.max(...changes));
});

test('events ramp, end and repeat, and the truth follows them', () => {
  const events = [
    { kind: 'desaturation', atS: 10, durationS: 10, spo2: 81 },
    { kind: 'probe-off', atS: 26, durationS: 2 },
  ];
  const bed = patient({ events, repeatEveryS: 30 });
  const seconds = Array.from({ length: 60 }, () => ({ level: bed.next(50).ir.at(-1), ...bed.truth() }));
  expect([9, 12, 18, 25, 48].map((second) => Math.round(seconds[second - 1].spo2))).toEqual([
    97, 89, 81, 97, 81,
  ]);
  const secondsWhere = (holds) => seconds.flatMap((second, i) => (holds(second) ? i + 1 : []));
  expect(secondsWhere(({ probeOn }) => !probeOn)).toEqual([27, 28, 57, 58]);
  expect(secondsWhere(({ level }) => level < 2000)).toEqual([27, 28, 57, 58]);
});

test('counts stay within 18 bits', () => {
  const events = [{ kind: 'gain-step', atS: 0, durationS: 9, factor: 5 }];
  expect(new Set(patient({ events }).next(50).ir)).toEqual(new Set([2 ** 18 - 1]));
});

test('the generator has the stated mean and spread', () => {
  const random = new SeededRandom(7);
  const meanOf = (draw) => Array.from({ length: 20_000 }, draw).reduce((a, b) => a + b) / 20_000;
  expect(meanOf(() => random.between(2, 4))).toBeCloseTo(3, 1);
  expect(meanOf(() => random.normal())).toBeCloseTo(0, 1);
  expect(meanOf(() => random.normal() ** 2)).toBeCloseTo(1, 1);
});
