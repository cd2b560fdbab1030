import { SeededRandom } from '#libs/synthetic';
import { readingsOf, valuesOf, worstError } from '../../test/support/oximetry.js';

// Shapes that the synthetic patient does not make. Each takes the phase of a beat, and swings by about 1.
const bump = (phase, at, width) => Math.exp(-(((phase - at) / width) ** 2) / 2);
const sine = (phase) => Math.sin(2 * Math.PI * phase) / 2;
const dicrotic = (height, delay) => (phase) =>
  bump(phase, 0.2, 0.06) + height * bump(phase, 0.2 + delay, 0.06);

function lightOf(shape, bpm, { ratio = 0.8, noise = 0, seconds = 60 } = {}) {
  const random = new SeededRandom(1);
  const channel = (level, swing) =>
    Int32Array.from({ length: 50 * seconds }, (_, i) =>
      Math.round(level * (1 - swing * (shape(((i / 50) * (bpm / 60)) % 1) + noise * random.normal()))),
    );
  return { t: 0, rateHz: 50, ir: channel(100_000, 0.02), red: channel(80_000, 0.02 * ratio) };
}

const highestSpo2 = (readings) => Math.max(...readings.map(({ spo2 }) => spo2 ?? 0));

test.each([60, 100])('a tall dicrotic wave near mid-cycle does not double %d bpm', (bpm) => {
  expect(worstError(readingsOf(lightOf(dicrotic(0.5, 0.48), bpm)), 'pulseBpm', bpm, 8)).toBeLessThan(1);
});

test('30 bpm is never read as one of its harmonics', () => {
  expect(worstError(readingsOf(lightOf(dicrotic(0.35, 0.3), 30)), 'pulseBpm', 30, 8)).toBeLessThan(1);
});

test.each([32, 35, 45])('a smooth pulse of %d bpm is found in sensor noise', (bpm) => {
  expect(worstError(readingsOf(lightOf(sine, bpm, { noise: 0.02 })), 'pulseBpm', bpm, 13)).toBeLessThan(1.5);
});

test('when red stops pulsing, a desaturation does not turn into a healthy value', () => {
  const light = lightOf(dicrotic(0.3, 0.3), 72, { ratio: 1.2 });
  const readings = readingsOf({ ...light, red: light.red.fill(light.red[1000], 1000, 2000) });
  expect(highestSpo2(readings)).toBeLessThan(84);
  expect(valuesOf(readings, 'reason', 24, 40)).toEqual(['channels-disagree']);
});

test('red that is cut off at the bottom is clipping, and gives no SpO2', () => {
  const light = lightOf(dicrotic(0.3, 0.3), 72, { ratio: 1.2 });
  const floor = light.red.toSorted()[450];
  const readings = readingsOf({ ...light, red: light.red.map((value) => Math.max(value, floor)) });
  expect([valuesOf(readings, 'reason', 8), highestSpo2(readings)]).toEqual([['clipping'], 0]);
});

test('a pleth whose swing crosses a quarter of its offset keeps its pulse', () => {
  const swingAt = (i) => 150 + 50 * Math.sin(i / 300);
  const ir = Int32Array.from({ length: 6000 }, (_, i) => Math.round(512 + swingAt(i) * sine((1.2 * i) / 50)));
  expect(worstError(readingsOf({ t: 0, rateHz: 50, ir }), 'pulseBpm', 72, 8)).toBeLessThan(1);
});
