import fc from 'fast-check';
import { altered, light, readingsOf, valuesOf, worstError } from '../../test/support/oximetry.js';

test('pulse is within 1 bpm and SpO2 within 1 point, from 8 s on, across the range', () => {
  const patient = fc.record({
    seed: fc.nat(),
    rateHz: fc.constantFrom(25, 30, 50, 64, 100, 125, 500),
    pulseBpm: fc.integer({ min: 30, max: 240 }),
    spo2: fc.integer({ min: 70, max: 100 }),
  });
  const corners = [30, 240].flatMap((pulseBpm) =>
    [70, 100].map((spo2) => [{ seed: 1, rateHz: 25, pulseBpm, spo2 }]),
  );
  // As quick as a lamp's ripple, and of the same size in both channels.
  const likeFlicker = [{ seed: 0, rateHz: 500, pulseBpm: 230, spo2: 75 }];
  fc.assert(
    fc.property(patient, (options) => {
      const readings = readingsOf(light(16, options));
      expect(worstError(readings, 'pulseBpm', options.pulseBpm, 8)).toBeLessThanOrEqual(1);
      expect(worstError(readings, 'spo2', options.spo2, 8)).toBeLessThanOrEqual(1);
      expect(valuesOf(readings, 'quality', 8)).toEqual(['good']);
    }),
    { seed: 3, numRuns: 50, examples: [...corners, likeFlicker] },
  );
});

test.each([
  [60, 120],
  [120, 60],
  [180, 45],
  [40, 200],
  [240, 30],
])('a step from %i to %i bpm, and from 97 to 80 percent, is followed within 10 s', (pulseBpm, to) => {
  const step = { atS: 20, durationS: 60, rampS: 0 };
  const events = [
    { ...step, kind: 'pulse-change', pulseBpm: to },
    { ...step, kind: 'desaturation', spo2: 80 },
  ];
  const readings = readingsOf(light(40, { pulseBpm, events }));
  expect(worstError(readings, 'pulseBpm', to, 30)).toBeLessThanOrEqual(1);
  expect(worstError(readings, 'spo2', 80, 30)).toBeLessThanOrEqual(1);
});

test('SpO2 is never missing on the way down a fast desaturation', () => {
  const events = [{ kind: 'desaturation', atS: 12, durationS: 60, spo2: 72, rampS: 12 }];
  const values = readingsOf(light(34, { events }))
    .slice(8)
    .map(({ spo2 }) => spo2);
  expect(values).not.toContain(null);
  expect(values.at(-1)).toBeLessThan(73);
});

/** Light whose beats have the given shape, a function of the time since the beat began, in seconds. */
function shaped(beatTimesS, shape) {
  const blood = (i) => beatTimesS.reduce((sum, atS, beat) => sum + shape(i / 50 - atS, beat), 0);
  const ir = Int32Array.from({ length: 1500 }, (_, i) => 100_000 - 1500 * blood(i));
  return { t: 0, rateHz: 50, ir };
}
const bell = (timeS, centreS, widthS) => Math.exp(-0.5 * ((timeS - centreS) / widthS) ** 2);
const beat = (timeS) => bell(timeS, 0.15, timeS < 0.15 ? 0.045 : 0.11);
const every = (intervalS) => Array.from({ length: 32 / intervalS }, (_, i) => i * intervalS);

test.each([0.35, 0.5])('a tall dicrotic wave %f s after each beat does not double the pulse', (delayS) => {
  const window = shaped(every(1), (timeS) => beat(timeS) + 0.5 * bell(timeS, 0.15 + delayS, 0.07));
  expect(worstError(readingsOf(window), 'pulseBpm', 60, 8)).toBeLessThan(1);
});

test.each([50, 75, 110])('a second harmonic stronger than the first does not double %i bpm', (pulseBpm) => {
  const angle = (i) => (2 * Math.PI * pulseBpm * i) / 3000;
  for (const phase of [0, 1, 2, 3]) {
    const ir = Int32Array.from(
      { length: 1000 },
      (_, i) => 1e5 + 400 * Math.sin(angle(i)) + 520 * Math.sin(2 * angle(i) + phase),
    );
    expect(worstError(readingsOf({ t: 0, rateHz: 50, ir }), 'pulseBpm', pulseBpm, 9)).toBeLessThan(1);
  }
});

test('beats of alternating height do not halve the pulse', () => {
  const window = shaped(every(0.5), (timeS, index) => (index % 2 ? 0.6 : 1) * beat(timeS));
  expect(worstError(readingsOf(window), 'pulseBpm', 120, 8)).toBeLessThan(1);
});

test('an irregular pulse is counted, named, and keeps its SpO2', () => {
  const readings = readingsOf(light(120, { pulseBpm: 100, irregularity: 0.22 })).slice(8);
  const mean = readings.reduce((sum, { pulseBpm }) => sum + pulseBpm, 0) / readings.length;
  expect(Math.abs(mean - 100)).toBeLessThan(4);
  const irregular = readings.filter(({ reason }) => reason === 'irregular-pulse');
  expect(irregular.length).toBeGreaterThan(30);
  expect(worstError(irregular, 'spo2', 97)).toBeLessThan(1);
});

test('a pulse that slows to below 30 bpm is read, not replaced by a harmonic', () => {
  const events = [{ kind: 'pulse-change', atS: 12, durationS: 60, pulseBpm: 24 }];
  expect(worstError(readingsOf(light(45, { events })), 'pulseBpm', 24, 28)).toBeLessThan(3);
});

test.each([0.5, 2, 10])('a perfusion index of %f is measured', (perfusionIndex) => {
  const readings = readingsOf(light(12, { perfusionIndex }));
  expect(worstError(readings, 'perfusionIndex', perfusionIndex, 8)).toBeLessThan(0.15 * perfusionIndex);
});

test('one channel gives a good pulse and no SpO2', () => {
  const reading = readingsOf({ ...light(10), red: undefined }).at(-1);
  expect(reading).toMatchObject({
    pulseBpm: expect.closeTo(72, -0.3),
    spo2: null,
    ratio: null,
    quality: 'good',
  });
});

test.each([
  ['dips', 1],
  ['rises', -1],
])('signals with no DC level whose beats are %s give a pulse only', (_, sign) => {
  const window = altered(
    light(12),
    (value, _, channel) => sign * (value - (channel === 'ir' ? 119_000 : 94_500)),
  );
  const reading = readingsOf(window).at(-1);
  expect(reading).toMatchObject({ spo2: null, perfusionIndex: null, quality: 'good' });
  expect(Math.abs(reading.pulseBpm - 72)).toBeLessThan(1);
});

test('detecting the polarity gives the readings that stating it gives', () => {
  const dips = light(20, { irregularity: 0.15 });
  const rises = altered(dips, (value) => 250_000 - value);
  expect(readingsOf(dips)).toEqual(readingsOf(dips, { polarity: 'dip' }));
  expect(readingsOf(rises)).toEqual(readingsOf(rises, { polarity: 'rise' }));
  expect(readingsOf(rises)).not.toEqual(readingsOf(rises, { polarity: 'dip' }));
});

test('the curve and the correction change SpO2, and leave R as measured', () => {
  const window = light(10, { spo2: 90 });
  const { ratio } = readingsOf(window).at(-1);
  const settings = { curve: { kind: 'linear', intercept: 112, slope: -35 }, ratioCorrection: 1.1 };
  expect(readingsOf(window, settings).at(-1)).toMatchObject({
    ratio,
    spo2: expect.closeTo(112 - 35 * 1.1 * ratio, 0.5),
  });
});
