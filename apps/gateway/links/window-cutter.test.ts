import { SeededRandom } from '#libs/synthetic';
import { WindowCutter } from './window-cutter.js';

/** A device whose samples are their own numbers, read in bursts through an adapter that adds jitter. */
function cut({ rateHz = 50, seconds = 40, isLost = () => false, delayed = (ms) => ms }) {
  const random = new SeededRandom(1);
  const windows = [];
  const cutter = new WindowCutter(50, (window) => windows.push(window));
  let atMs = 0;
  for (let index = 0; index < seconds * rateHz; index++) {
    const measuredMs = (1000 * index) / rateHz;
    if (isLost(measuredMs)) continue;
    atMs = Math.max(atMs, delayed(45 * Math.ceil(measuredMs / 45)) + random.between(1, 12));
    cutter.tick(atMs);
    cutter.add({ ir: index, red: index, atMs, order: 'by-position' });
  }
  cutter.endRun();
  const errorsMs = windows.map(({ t, ir }) => Math.abs(t - (1000 * ir[0]) / rateHz));
  return {
    windows,
    errorsMs,
    samples: windows.flatMap(({ ir }) => [...ir]),
    gaps: windows.filter(({ gap }) => gap),
  };
}

test.each([50, 48.5, 51.5, 46, 55, 25, 100])(
  'follows a true rate of %d Hz, in windows of a second',
  (rateHz) => {
    const { windows, errorsMs, samples, gaps } = cut({ rateHz });
    expect(samples).toEqual(samples.map((_, i) => i));
    expect(samples).toHaveLength(40 * rateHz);
    expect(gaps).toEqual([]);
    expect(Math.max(...errorsMs)).toBeLessThan(100);
    expect(Math.max(...errorsMs.slice(10))).toBeLessThan(30);
    for (const window of windows.slice(7, -1)) {
      expect(Math.abs(window.rateHz / rateHz - 1)).toBeLessThan(0.005);
      expect(Math.abs(window.ir.length / window.rateHz - 1)).toBeLessThan(0.025);
    }
  },
);

test('does not drift in an hour', () => {
  expect(Math.max(...cut({ rateHz: 50.37, seconds: 3600 }).errorsMs.slice(10))).toBeLessThan(30);
});

test.each([300, 900, 5000])(
  'marks a silent loss of %d ms where it is, and keeps later samples at their own time',
  (lossMs) => {
    for (const fromMs of [500, 10_000, 10_500, 10_980]) {
      const { errorsMs, gaps, windows } = cut({ isLost: (ms) => ms >= fromMs && ms < fromMs + lossMs });
      expect(gaps.map(({ ir }) => ir[0])).toEqual([(fromMs + lossMs) / 20]);
      expect(Math.max(...errorsMs)).toBeLessThan(60);
      expect(windows.at(-1).rateHz).toBeCloseTo(50, 0);
    }
  },
);

test('places the gap of a FIFO overflow after the samples that the FIFO kept', () => {
  const { gaps, errorsMs } = cut({
    isLost: (ms) => ms >= 13_640 && ms < 14_540,
    delayed: (ms) => (ms > 13_000 && ms < 14_540 ? 14_540 : ms),
  });
  expect(gaps).toHaveLength(1);
  // The last samples out of the FIFO arrive together with the first new ones.
  expect(gaps[0].ir.slice(0, 5)).toContain(727);
  expect(errorsMs.filter((errorMs) => errorMs > 60).length).toBeLessThanOrEqual(1);
});

test.each([400, 1500, 6000])(
  'takes a stall of %d ms, after which everything arrives, for no gap',
  (stallMs) => {
    const { gaps, errorsMs, samples } = cut({
      delayed: (ms) => (ms > 10_300 && ms < 10_300 + stallMs ? 10_300 + stallMs : ms),
    });
    expect({ gaps, count: samples.length }).toEqual({ gaps: [], count: 2000 });
    expect(Math.max(...errorsMs)).toBeLessThan(60);
  },
);

test.each([10_000, 30_000])(
  'waits out a stall of %d ms that catches up only at the speed of the line',
  (stallMs) => {
    const delayed = (ms) => (ms < 10_000 ? ms : Math.max(ms, 10_000 + stallMs + (ms - 10_000) / 5.8));
    const { gaps, errorsMs } = cut({ seconds: 70, delayed });
    expect(gaps).toEqual([]);
    expect(Math.max(...errorsMs)).toBeLessThan(100);
  },
);

test('a short loss in the first seconds does not spoil the rate', () => {
  const { windows } = cut({ isLost: (ms) => ms >= 1000 && ms < 1190 });
  expect(Math.max(...windows.map(({ rateHz }) => Math.abs(rateHz - 50)))).toBeLessThan(2);
});

test('dates what waited in a buffer before the port was opened by when it was measured', () => {
  const { gaps, errorsMs, windows } = cut({ delayed: (ms) => Math.max(ms, 5000) });
  expect(gaps).toEqual([]);
  expect(Math.max(...errorsMs)).toBeLessThan(60);
  expect(Math.max(...windows.map(({ rateHz }) => Math.abs(rateHz - 50)))).toBeLessThan(0.5);
});

test('never mixes one channel and two in a window', () => {
  const windows = [];
  const cutter = new WindowCutter(50, (window) => windows.push(window));
  for (let i = 0; i < 300; i++)
    cutter.add({ ir: i, red: i < 170 ? i : undefined, atMs: 20 * i, order: 'by-position' });
  cutter.tick(60_000);
  expect(windows.map(({ t, ir, red, gap }) => [t, ir.length, red?.length, gap])).toEqual([
    ...[0, 1000, 2000].map((t) => [t, 50, 50, undefined]),
    [3000, 20, 20, undefined],
    [3400, 50, undefined, true],
    [4400, 50, undefined, undefined],
    [5400, 30, undefined, undefined],
  ]);
});
