import { agreementOf, figuresOf } from './figures.js';
import { compare } from './protocol.js';

const reading = (second, pulseBpm, quality = 'good', spo2 = null) => ({ second, pulseBpm, spo2, quality });
const reference = (rowAt, isWindowed = false) => ({
  rows: new Map(Array.from({ length: 30 }, (_, i) => [i + 1, rowAt(i + 1)])),
  isWindowed,
});

test('the reference is the mean of the last 8 s, and one blank second voids its windows', () => {
  const rowAt = (second) => ({ pulseBpm: second === 13 ? NaN : second, spo2: NaN });
  const truths = (isWindowed) =>
    compare({ durationS: 23.5, readings: [], reference: reference(rowAt, isWindowed) }, 'pulseBpm').map(
      (it) => it.reference,
    );
  expect(truths(false)).toEqual([6.5, 8.5, 18.5]);
  expect(truths(true)).toEqual([10, 12, 14, 16, 18, 20, 22]);
});

test('an empty or missing reading is a miss, and each share has its own base', () => {
  const readings = [
    reading(10, 65, 'good', 98),
    reading(11, 200),
    reading(12, 71, 'good', 91),
    reading(14, 54, 'doubtful'),
    reading(16, null, 'none'),
  ];
  const steady = { durationS: 18, readings, reference: reference(() => ({ pulseBpm: 60, spo2: 95 })) };
  const probeOff = {
    durationS: 3,
    readings: [reading(1, null, 'none'), reading(2, null, 'doubtful', 80), reading(3, 70)],
  };
  expect(figuresOf([steady, probeOff])).toEqual({
    windows: 5,
    within5: 20,
    mae: 7.33,
    good: 40,
    goodButOff10: 50,
    spo2Rms: 3.54,
    spo2Answered: 40,
    invented: 2,
  });
});

test('the limits of agreement lie 1.96 sample deviations from the bias', () => {
  const comparisons = [61, 63, 65, NaN].map((value) => ({ value, reference: 60 }));
  expect(agreementOf(comparisons)).toEqual({
    bias: 3,
    lower: expect.closeTo(-0.92),
    upper: expect.closeTo(6.92),
  });
});
