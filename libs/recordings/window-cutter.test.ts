import fc from 'fast-check';
import { windowEndMs } from '#libs/protocol';
import { WindowCutter } from './window-cutter.js';

test('windows keep every sample, end on whole seconds of their run, and never overlap', () => {
  const run = fc.record({ samples: fc.integer({ min: 1, max: 900 }), lostMs: fc.nat(5000) });
  const rates = fc.double({ min: 10, max: 300, noNaN: true });
  const property = fc.property(rates, fc.array(run, { minLength: 1, maxLength: 4 }), (rateHz, runs) => {
    const cutter = new WindowCutter(rateHz, 1);
    let count = 0;
    let endMs = 0;
    runs.forEach(({ samples, lostMs }, runIndex) => {
      const first = count;
      for (let i = 0; i < samples; i++) cutter.sample(count++, undefined);
      cutter.gap(lostMs);
      const windows = cutter.take();
      expect(windows.flatMap(({ ir }) => [...ir])).toEqual(
        Array.from({ length: samples }, (_, i) => first + i),
      );
      expect(Math.abs(windows[0].t - endMs)).toBeLessThanOrEqual(1);
      windows.forEach(({ t, ir, gap }, k) => {
        expect(Number.isInteger(t)).toBe(true);
        expect(ir[0] - first).toBe(Math.round(k * rateHz));
        expect(gap).toBe(k === 0 && runIndex > 0 ? true : undefined);
      });
      endMs = windowEndMs(windows.at(-1)) + lostMs;
    });
  });
  fc.assert(property, { seed: 5, numRuns: 25 });
});

test('a change in the number of channels starts a new run', () => {
  const cutter = new WindowCutter(10, 100);
  cutter.sample(1.25, 2);
  cutter.sample(3, undefined);
  cutter.cut();
  expect(cutter.take()).toEqual([
    { t: 0, rateHz: 10, ir: Int32Array.of(125), red: Int32Array.of(200) },
    { t: 100, rateHz: 10, ir: Int32Array.of(300), gap: true },
  ]);
});
