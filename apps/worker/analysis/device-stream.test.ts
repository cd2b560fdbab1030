import { SyntheticPatient } from '#libs/synthetic';
import { DeviceStream } from './device-stream.js';

const patient = new SyntheticPatient({ seed: 1, pulseBpm: 80, spo2: 95 });
const windows = Array.from({ length: 60 }, (_, seq) => ({
  device: 'd',
  boot: 1,
  seq,
  t: 1000 * seq,
  rateHz: 50,
  ...patient.next(50),
}));

function streamAfter(count) {
  const stream = new DeviceStream();
  const add = (window, nowMs = window.t + 1000) => stream.add(window, undefined, nowMs)?.[0].reading.quality;
  windows.slice(0, count).forEach((window) => add(window));
  return add;
}

test('a repeated or restamped window is not live', () => {
  const add = streamAfter(20);
  expect([add(windows[19]), add({ ...windows[19], t: 20_000 }), add(windows[20])]).toEqual([
    undefined,
    undefined,
    'good',
  ]);
});

test('a window that was overtaken costs one reading, and no warm-up', () => {
  const add = streamAfter(20);
  expect([add(windows[21]), add(windows[20]), add(windows[22])]).toEqual(['none', undefined, 'good']);
});

test('a stray window from the future does not hold up the rest', () => {
  const add = streamAfter(20);
  add({ ...windows[0], seq: 999, t: 300_000 }, 20_000);
  expect(windows.slice(20, 32).map((window) => add(window))).toEqual([
    ...Array(10).fill(expect.any(String)),
    'good',
    'good',
  ]);
});

test('a sender whose fast clock is put right stays live', () => {
  const add = streamAfter(0);
  for (const window of windows.slice(0, 20)) add({ ...window, t: window.t + 300_000 }, window.t + 1000);
  expect(windows.slice(20, 30).map((window) => add(window))).not.toContain(undefined);
});

test('windows sent ahead of time, and then again, are analysed once', () => {
  const add = streamAfter(0);
  for (const window of windows) add(window, 0);
  expect(new Set(windows.map((window) => add(window, 0)))).toEqual(new Set([undefined]));
});
