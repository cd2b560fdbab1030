import fc from 'fast-check';
import { cut, light, readingsOf, valuesOf, worstError } from '../../test/support/oximetry.js';
import { CONTEXT_MS, METHODS, WindowAnalyzer } from './index.js';

const timesOf = (readings) => readings.map(({ timeMs }) => timeMs);
const untimed = (readings) => readings.map((reading) => ({ ...reading, timeMs: 0 }));

test('a window of about a second gives one reading, stamped at its end', () => {
  const analyzer = new WindowAnalyzer();
  const { ir, red } = light(1);
  let t = 5000;
  for (const [seq, rateHz] of [50, 49.8, 50.3, 47, 48, 52].entries()) {
    const endMs = t + Math.round(50_000 / rateHz);
    expect(timesOf(analyzer.add({ t, rateHz, ir, red, boot: 1, seq }))).toEqual([endMs]);
    t = endMs + (seq % 2 ? 400 : -400);
  }
});

test('how the samples are cut into windows changes no reading', () => {
  const whole = light(14);
  const expected = readingsOf(whole, {}, { pleth: true });
  expect(timesOf(expected)).toEqual(expected.map((_, i) => 1000 * (i + 1)));
  for (const size of [1, 3, 7, 13, 25, 50, 125, 350])
    expect(readingsOf(cut(whole, size), {}, { pleth: true })).toEqual(expected);
});

test('the pulse follows the stated rate, wandering or not', () => {
  const windows = cut(light(20), 50).map((window, i) => ({
    ...window,
    t: 962 * i,
    rateHz: 52 + (i % 2 ? 0.3 : -0.3),
  }));
  expect(worstError(readingsOf(windows), 'pulseBpm', (72 * 52) / 50, 9)).toBeLessThan(1);
});

describe('the window after 12 s of signal', () => {
  const reasonAfter = (change, strip = {}) => {
    const windows = cut(light(13)).map((window) => ({ ...window, ...strip }));
    Object.assign(windows[12], change);
    return readingsOf(windows).at(-1).reason;
  };

  test.each([[{ t: 12_500 }], [{ t: 11_500 }], [{ boot: 2, seq: 0, t: 12_020 }], [{ rateHz: 51 }]])(
    'continues it with %j',
    (change) => expect(reasonAfter(change)).toBeNull(),
  );

  test.each([
    [{ gap: true }],
    [{ t: 12_501 }],
    [{ seq: 13, t: 12_030 }],
    [{ boot: 2, t: 11_970 }],
    [{ red: undefined }],
    [{ rateHz: 25 }],
  ])('starts anew with %j', (change) => expect(reasonAfter(change)).toBe('gap'));

  test('has the wide allowance when windows are not numbered', () => {
    expect(reasonAfter({ t: 12_400 }, { boot: undefined, seq: undefined })).toBeNull();
  });
});

test('missing time gets no readings, and nothing from before it carries over', () => {
  const after = { ...light(10, { pulseBpm: 110, spo2: 85 }), t: 17_300 };
  const readings = readingsOf([light(12.5), after]).slice(12);
  expect(timesOf(readings)).toEqual(readings.map((_, i) => 18_300 + 1000 * i));
  expect(valuesOf(readings, 'reason')).toEqual(['gap', null]);
  expect(readings.slice(6)).toEqual(readingsOf(after).slice(6));
});

test('a rate too low to work with is said', () => {
  expect(valuesOf(readingsOf(light(10, { rateHz: 10 })), 'reason')).toEqual(['rate-unsupported']);
  for (const rateHz of [20, 2000])
    expect(worstError(readingsOf(light(10, { rateHz })), 'pulseBpm', 72, 8)).toBeLessThan(1);
});

test('an impossible window is refused', () => {
  expect(() => readingsOf({ ...light(1), rateHz: 0 })).toThrow('0 Hz');
  expect(() => readingsOf({ ...light(1), red: [1] })).toThrow('50 infrared samples and 1 red');
});

test('a new analyzer that is fed the context goes on like the old one', () => {
  const events = [
    { kind: 'motion', atS: 20, durationS: 15 },
    { kind: 'desaturation', atS: 55, durationS: 30, spo2: 85 },
  ];
  const windows = cut(light(90, { events }));
  expect(readingsOf(windows.slice(60 - CONTEXT_MS / 1000)).slice(-30)).toEqual(
    readingsOf(windows).slice(-30),
  );
});

const event = fc.record({
  kind: fc.constantFrom('motion', 'probe-off', 'ambient-light', 'gain-step', 'pulse-change', 'desaturation'),
  atS: fc.integer({ min: 0, max: 30 }),
  durationS: fc.integer({ min: 1, max: 10 }),
  factor: fc.constantFrom(0.01, 0.7, 2.2, 9),
  pulseBpm: fc.integer({ min: 0, max: 300 }),
  spo2: fc.integer({ min: 20, max: 100 }),
});
const eventfulWindows = fc
  .record({
    seed: fc.nat(),
    pulseBpm: fc.integer({ min: 30, max: 240 }),
    events: fc.array(event, { maxLength: 3 }),
  })
  .map((options) => cut(light(36, options)));
const method = fc.constantFrom(...METHODS);

test('readings depend on neither the clock, the pleth, other devices nor later samples', () => {
  fc.assert(
    fc.property(
      eventfulWindows,
      eventfulWindows,
      method,
      fc.integer({ min: 1, max: 36 }),
      (windows, others, method, count) => {
        const neighbour = new WindowAnalyzer({ method }, { pleth: true });
        const analyzer = new WindowAnalyzer({ method }, { pleth: true });
        const readings = windows.slice(0, count).flatMap((window, i) => {
          neighbour.add(others[i]);
          return analyzer
            .add({ ...window, t: window.t + 1_797_811_200_123 })
            .map((reading) => ({ ...reading, pleth: undefined }));
        });
        expect(untimed(readings)).toEqual(untimed(readingsOf(windows, { method }).slice(0, count)));
      },
    ),
    { seed: 1, numRuns: 15 },
  );
});

function expectWellFormed(readings) {
  const isWellFormed = ({ pulseBpm, spo2, ratio, perfusionIndex, quality, reason, timeMs, pleth }) =>
    [pulseBpm, spo2, ratio, perfusionIndex].every(
      (value) => value === null || (quality !== 'none' && value >= 0 && value < Infinity),
    ) &&
    (pulseBpm === null ? quality === 'none' : pulseBpm > 0 && pulseBpm < 320) &&
    spo2 <= 100 &&
    (spo2 === null) === (ratio === null) &&
    (reason === null) === (quality === 'good') &&
    Number.isInteger(timeMs) &&
    pleth.length === 50 &&
    pleth.every((point) => Number.isInteger(point) && point >= 0 && point <= 255);
  expect(readings.filter((reading) => !isWellFormed(reading))).toEqual([]);
}

test('whatever befalls the patient, every reading is well formed', () => {
  fc.assert(
    fc.property(eventfulWindows, method, (windows, method) =>
      expectWellFormed(readingsOf(windows, { method }, { pleth: true })),
    ),
    { seed: 2, numRuns: 40 },
  );
});

test('so is every reading of arbitrary samples at any rate, and there is one a second', () => {
  const sample = fc.oneof(fc.integer({ min: -(2 ** 23), max: 2 ** 24 - 1 }), fc.constantFrom(0, 1, 65_535));
  const pattern = fc.array(sample, { minLength: 1, maxLength: 60, size: 'max' });
  fc.assert(
    fc.property(
      pattern,
      pattern,
      fc.double({ min: 10, max: 2000, noNaN: true }),
      fc.integer({ min: 1, max: 80 }),
      method,
      (ir, red, rateHz, hold, method) => {
        const repeated = (values) =>
          Int32Array.from({ length: 12.5 * rateHz }, (_, i) => values[Math.floor(i / hold) % values.length]);
        const readings = readingsOf(
          { t: 0, rateHz, ir: repeated(ir), red: repeated(red) },
          { method },
          { pleth: true },
        );
        expect(readings).toHaveLength(12);
        expectWellFormed(readings);
      },
    ),
    { seed: 3, numRuns: 30 },
  );
});
