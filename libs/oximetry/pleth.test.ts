import { altered, cut, light, lightWith, readingsOf } from '../../test/support/oximetry.js';

const traceOf = (windows, settings = {}) =>
  readingsOf(windows, settings, { pleth: true }).flatMap(({ pleth }) => pleth);
const seconds = (trace, from, to) => trace.slice(50 * from, to && 50 * to);
const stepsOf = (trace) => trace.slice(1).map((point, i) => point - trace[i]);
const heightOf = (trace) => Math.max(...trace) - Math.min(...trace);

test.each([25, 50, 300])('at %i Hz there are 50 points a second, from the first second on', (rateHz) => {
  const trace = traceOf(light(10, { rateHz }));
  expect(trace).toHaveLength(500);
  expect(heightOf(seconds(trace, 0, 2))).toBeGreaterThan(100);
});

test.each([
  ['raw light', (value) => value],
  ['inverted light', (value) => 200_000 - value],
  ['a pleth around zero', (value) => 119_000 - value],
])('the beats of %s point up', (_, change) => {
  const steps = stepsOf(seconds(traceOf(altered(light(10), change)), 3));
  expect(Math.max(...steps)).toBeGreaterThan(-2 * Math.min(...steps));
});

test('faint and strong pulses fill the same height, and a change of scale makes no jump', () => {
  const trace = traceOf(lightWith({ kind: 'perfusion-change', perfusionIndex: 0.4 }));
  for (const from of [10, 28, 45]) expect(heightOf(seconds(trace, from, from + 5))).toBeGreaterThan(140);
  const steps = stepsOf(trace).map(Math.abs);
  const atJoins = steps.filter((_, i) => i % 50 === 49);
  expect(Math.max(...atJoins)).toBeLessThanOrEqual(Math.max(...steps.filter((_, i) => i % 50 !== 49)));
  expect(Math.max(...steps)).toBeLessThan(70);
});

test('a step in LED current does not swamp the trace', () => {
  const stepped = traceOf(lightWith({ kind: 'gain-step', factor: 1.1 }, 22));
  const steady = traceOf(light(22));
  expect(Math.max(...stepped.map((point, i) => Math.abs(point - steady[i])))).toBeLessThan(30);
});

test('with no finger the trace is flat, from the start and after the probe comes off', () => {
  const empty = light(20, { events: [{ kind: 'probe-off', atS: 0, durationS: 20 }] });
  expect(new Set(traceOf(empty))).toEqual(new Set([128]));
  const trace = traceOf(cut(lightWith({ kind: 'probe-off' })));
  expect(new Set(seconds(trace, 16, 35))).toEqual(new Set([128]));
  expect(heightOf(seconds(trace, 40))).toBeGreaterThan(140);
});
