import { SyntheticPatient } from '#libs/synthetic';
import { DeviceStream } from './device-stream.js';

const patient = new SyntheticPatient({ seed: 1, pulseBpm: 80, spo2: 95 });
const windows = Array.from({ length: 60 }, (_, seq) => ({
  ...{ device: 'd', gateway: 'g', boot: 1, seq, t: 1000 * seq, receivedAtMs: 1000 * seq + 1000, rateHz: 50 },
  ...patient.next(50),
}));
const HISTORY = undefined;
const WITHHELD = 'withheld';

function streamAfter(count) {
  const stream = new DeviceStream();
  const add = (window, changes = {}, device?) => {
    const analysis = stream.add({ ...window, ...changes }, device);
    return analysis && (analysis.readings[0]?.reading.quality ?? WITHHELD);
  };
  windows.slice(0, count).forEach((window) => add(window));
  return { stream, add };
}

test('a repeated or restamped window is not live, even from an earlier boot', () => {
  const { add } = streamAfter(20);
  expect([add(windows[19]), add(windows[20], { seq: 19 }), add(windows[20])]).toEqual([
    HISTORY,
    HISTORY,
    'good',
  ]);
  expect([add(windows[21], { boot: 2, seq: 0 }), add(windows[22], { seq: 5 })]).toEqual(['good', HISTORY]);
});

test('once a name that went live turns out to be taken, that boot is not live until it sends a new one', () => {
  const { stream, add } = streamAfter(20);
  stream.learn(windows[19], 'name-reused');
  expect(add(windows[20])).toBe(HISTORY);
  stream.learn(windows[20], 'new');
  expect(add(windows[21])).not.toBe(HISTORY);
});

test('a sequence number that falls back costs one reading, once the database has said that the name is new', () => {
  const { stream, add } = streamAfter(20);
  add(windows[20], { seq: 5000 });
  expect(add(windows[21])).toBe(HISTORY);
  stream.learn(windows[21], 'new');
  expect(add(windows[22])).toBe('good');
});

test('a window that was overtaken costs one reading, and no warm-up', () => {
  const { add } = streamAfter(20);
  expect([add(windows[21]), add(windows[20]), add(windows[22])]).toEqual(['none', HISTORY, 'good']);
});

test('a stray window from the future does not hold up the rest', () => {
  const { add } = streamAfter(20);
  add(windows[20], { t: 300_000 });
  expect(windows.slice(21, 32).map((window) => add(window))).toEqual([
    ...Array(10).fill(expect.any(String)),
    'good',
  ]);
});

test('a sender whose fast clock is put right stays live, and its misdated readings are replaced', () => {
  const { stream, add } = streamAfter(0);
  for (const window of windows.slice(0, 20)) add(window, { t: window.t + 300_000 });
  expect(windows.slice(20, 23).map((window) => stream.add(window, undefined).replacesLater)).toEqual([
    true,
    false,
    false,
  ]);
});

test("when it is the service's clock that went back, no reading is replaced", () => {
  const { stream } = streamAfter(60);
  expect(stream.add({ ...windows[0], seq: 60 }, undefined)).toBe(HISTORY);
});

test('windows sent ahead of time, and then again, are analysed once', () => {
  const { add } = streamAfter(0);
  for (const window of windows) add(window, { receivedAtMs: 0 });
  expect(new Set(windows.map((window) => add(window, { receivedAtMs: 0 })))).toEqual(new Set([HISTORY]));
});

test.each([{ boot: 2 }, { gateway: 'other', seq: 900 }])(
  'with a second source %j, neither gives a number',
  (rival) => {
    const { stream, add } = streamAfter(20);
    const fromRival = (window) => add(window, { ...rival, seq: (rival.seq ?? 0) + window.seq });
    expect([fromRival(windows[19]), add(windows[20])]).toEqual([WITHHELD, WITHHELD]);
    expect(new Set(windows.slice(21, 59).map(fromRival))).toEqual(new Set([WITHHELD]));
    expect(add(windows[59], { boot: 3 })).not.toBe(WITHHELD);
    expect(stream.hasTwoSources).toBe(false);
  },
);

test('the same window through two gateways, or a restart, is not a second source', () => {
  const { stream, add } = streamAfter(20);
  add(windows[19], { gateway: 'other' });
  add(windows[20], { boot: 2, t: 19_700 });
  expect(stream.hasTwoSources).toBe(false);
});
