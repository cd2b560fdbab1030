import fc from 'fast-check';
import { SeededRandom } from '#libs/synthetic';
import { irAt, linesOf, readText, series } from '../../../test/support/recording-files.js';

const table = (heading, times) =>
  linesOf(
    `${heading};ir`,
    times.map((time, i) => `${time};${irAt(i)}`),
  );
const iso = (ms) => new Date(Date.UTC(2026, 0, 31, 23, 59, 55) + ms).toISOString();
const gapsIn = ({ windows }) => windows.filter(({ gap }) => gap).map(({ t }) => t);

test.each([
  ['t_ms', (ms) => ms],
  ['Time (s)', (ms) => (ms / 1000).toFixed(2).replace('.', ',')],
  ['Zeit [µs]', (ms) => 1000 * ms],
  ['time_min', (ms) => ms / 60_000],
  ['timestamps', (ms) => 1.8e12 + ms],
  ['time', (ms) => 1.8e9 + ms / 1000],
  ['when', iso],
  ['Date', (ms) => `${iso(ms).slice(8, 10)}/${iso(ms).slice(5, 7)}/2026 ${iso(ms).slice(11, 23)}`],
  ['Time', (ms) => `${ms < 5000 ? 11 : 12}${iso(ms).slice(13, 23)} ${ms < 5000 ? 'PM' : 'AM'}`],
  ['Elapsed time', (ms) => `'${iso(ms).slice(14, 23)}'`],
])('finds the rate and a gap in a column "%s"', async (heading, spell) => {
  const read = await readText(
    table(
      heading,
      series(400, (i) => spell(40 * i + (i < 200 ? 0 : 2000))),
    ),
  );
  expect(read).toMatchObject({ rateHz: 25, sampleCount: 400, durationMs: 18_000 });
  expect(gapsIn(read)).toEqual([10_000]);
});

test('any rate survives times rounded to the millisecond, and every loss is found', async () => {
  const losses = fc.uniqueArray(fc.integer({ min: 1, max: 19 }), { maxLength: 3 });
  const property = fc.asyncProperty(
    fc.double({ min: 20, max: 400, noNaN: true }),
    losses,
    async (rateHz, lostAt) => {
      const kept = series(1000, (i) => i).filter((i) => !lostAt.includes(i / 50));
      const read = await readText(
        table(
          'ms',
          kept.map((i) => Math.round((1000 * i) / rateHz)),
        ),
      );
      expect(Math.abs(read.rateHz / rateHz - 1)).toBeLessThan(0.002);
      // Above 250 Hz a lost sample is hardly longer than the rounding.
      if (rateHz < 250) expect(read.gapCount).toBe(lostAt.length);
    },
  );
  await fc.assert(property, { seed: 3, numRuns: 12 });
});

test("a logger's late stamps and stalls are no gaps, but a real loss is", async () => {
  const logger = fc.record({
    seed: fc.nat(),
    rateHz: fc.constantFrom(25, 50),
    tickMs: fc.constantFrom(1, 15.6, 47),
    lostS: fc.constantFrom(0, 3, 600),
  });
  const property = fc.asyncProperty(logger, async ({ seed, rateHz, tickMs, lostS }) => {
    const random = new SeededRandom(seed);
    let busyUntilMs = 2000;
    const times = series(60 * rateHz, (i) => {
      const sampledMs = (1000 * i) / rateHz + (i < 33 * rateHz ? 0 : 1000 * lostS);
      if (i % (8 * rateHz) === 4 * rateHz) busyUntilMs = sampledMs + random.between(500, 3000);
      busyUntilMs = Math.max(busyUntilMs, sampledMs + random.between(0, 8));
      return iso(Math.ceil(busyUntilMs / tickMs) * tickMs);
    });
    const read = await readText(table('timestamp', times));
    expect(Math.abs(read.rateHz / rateHz - 1)).toBeLessThan(0.005);
    expect(gapsIn(read).map((t) => Math.round(t / 1000 - lostS * 0.999))).toEqual(
      lostS ? [expect.closeTo(33.5, -0.5)] : [],
    );
  });
  await fc.assert(property, { seed: 11, numRuns: 6 });
});

test('times in whole seconds give the rate', async () => {
  const read = await readText(
    table(
      'Time',
      series(1010, (i) => iso(20 * i + 700).slice(11, 19)),
    ),
  );
  expect(read).toMatchObject({ rateHz: 50, gapCount: 0 });
});

test('a restart of the clock is a gap', async () => {
  const read = await readText(
    table(
      'millis',
      series(400, (i) => 40 * (i % 250)),
    ),
  );
  expect(gapsIn(read)).toEqual([10_000]);
  expect(read.notes).toContain('Steps back in time');
});

test('the rate may stand above the table, unless the sensor averages', async () => {
  const under = (...preamble) => linesOf(preamble, 'ir', series(100, irAt));
  expect((await readText(under('Pulse rate: 72', 'Sampling rate (Hz): 62,5'))).rateHz).toBe(62.5);
  expect((await readText(under('# fs = 0.25 kHz'))).rateHz).toBe(250);
  expect((await readText(under('Sample rate: 100'), { rateHz: 25 })).notes).toContain('header says 100 Hz');
  await expect(readText(under('sampleRate=100', 'sampleAverage=4'))).rejects.toThrow('pass --rate');
});

test.each([
  ['no rate at all', linesOf('ir', series(50, irAt)), {}, /no sample rate; pass --rate/],
  [
    'a --rate that the times contradict',
    table(
      'ms',
      series(99, (i) => 10 * i),
    ),
    { rateHz: 50 },
    /gives 100 Hz but --rate says 50.*--time-column none/,
  ],
  [
    'times that may be row numbers',
    table(
      'time',
      series(99, (i) => i),
    ),
    {},
    /steps by 1 in no stated unit; pass --time-unit/,
  ],
  [
    'times that run backwards',
    table(
      'ms',
      series(99, (i) => 9000 - 10 * i),
    ),
    {},
    /do not run forward/,
  ],
  [
    'times that are no numbers',
    table(
      'time',
      series(99, (i) => `${i} ticks`),
    ),
    {},
    /"0 ticks" in "time" is not a time/,
  ],
  [
    'a rate too low',
    table(
      'seconds',
      series(99, (i) => 4 * i),
    ),
    {},
    /0.25 Hz, but a pulse waveform needs/,
  ],
  [
    'a rate that falls',
    table(
      'ms',
      series(2500, (i) => 40 * i + 40 * Math.max(0, i - 2000)),
    ),
    {},
    /no longer fit/,
  ],
  [
    'a rate that rises',
    table(
      'ms',
      series(2500, (i) => 40 * i - 8 * Math.max(0, i - 2000)),
    ),
    {},
    /no longer fit/,
  ],
])('refuses %s', async (_, text, options, message) => {
  await expect(readText(text, options)).rejects.toThrow(message);
  expect(await readText(text, { rateHz: 50, timeColumn: 'none' })).toMatchObject({ rateHz: 50, gapCount: 0 });
});

test('with no times, a jump of the sample counter is a gap, and its wrap is not', async () => {
  const counts = series(400, (i) => (i < 100 ? i : i + 25) % 256);
  const read = await readText(table('sample', counts), { rateHz: 25 });
  expect(read).toMatchObject({
    sampleCount: 400,
    durationMs: 17_000,
    notes: expect.stringMatching(/Jumps of the sample counter/),
  });
  expect(gapsIn(read)).toEqual([5000]);
});
