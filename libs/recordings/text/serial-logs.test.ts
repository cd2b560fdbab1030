import { irAt, linesOf, readText, redAt, series } from '../../../test/support/recording-files.js';

const COUNT = 300;
const BOTH = { ir: series(COUNT, irAt), red: series(COUNT, redAt) };
const clockAt = (i) => new Date(86_395_000 + 40 * i).toISOString().slice(11, 23);

test.each([
  ['equals signs', (i) => `red=${redAt(i)}, ir=${irAt(i)}, HR=-999, HRvalid=0, SPO2=97`],
  ['plotter labels', (i) => `IR:${irAt(i)},Red:${redAt(i)}`],
  ['words and tabs', (i) => `IR Value: ${irAt(i)}\tRed Value: ${redAt(i)}${i % 7 ? '' : ' No finger?'}`],
  ['brackets', (i) => ` R[${redAt(i)}] IR[${irAt(i)}] G[0]`],
  ['a line for each channel', (i) => `>ir:${irAt(i)}\n>red:${redAt(i)}`],
  ['colour codes', (i) => `\x1b[32mir=${irAt(i)} red=${redAt(i)}\x1b[0m`],
])('reads a log with %s', async (_, line) => {
  const text = linesOf(
    'Initializing...',
    'Place your finger',
    series(COUNT, line).toSpliced(100, 0, 'Beat!'),
  );
  expect(await readText(text, { rateHz: 25 })).toMatchObject({ ...BOTH, gapCount: 0 });
});

test.each([
  ['the Arduino IDE', (i) => `${clockAt(i)} -> `],
  ['PlatformIO', (i) => `${clockAt(i)} > `],
  ['minicom', (i) => `[2026-03-0${i < 125 ? 1 : 2} ${clockAt(i)}] `],
])('takes the rate from the time prefix of %s, across midnight', async (_, prefix) => {
  const labelled = series(COUNT, (i) => `${prefix(i)}IR=${irAt(i)} Red=${redAt(i)}`);
  const bare = [`${prefix(0)}Red,IR`, ...series(COUNT, (i) => `${prefix(i)}${redAt(i)},${irAt(i)}`)];
  for (const lines of [labelled, bare.toSpliced(50, 0, `${prefix(49)}Finger detected`)])
    expect(await readText(linesOf(lines))).toMatchObject({ ...BOTH, rateHz: 25, gapCount: 0 });
});

const log = series(COUNT, (i) => `red=${redAt(i)}, ir=${irAt(i)}`);

test('half a line is dropped at the start, and is a gap later', async () => {
  const read = await readText(linesOf('12, ir=50123', log.with(100, 'red=40000')), { rateHz: 25 });
  expect(read).toMatchObject({ ir: BOTH.ir.toSpliced(100, 1), red: BOTH.red.toSpliced(100, 1), gapCount: 1 });
  expect(read.windows[0].t).toBe(0);
});

test.each([
  ['red=40x00, ir=50000', '"40x00"'],
  ['red=40000, ir=500red=40001, ir=50001', '"500red=40001 & 50001"'],
])('a garbled line %s is reported', async (line, value) => {
  await expect(readText(linesOf(log.with(9, line)), { rateHz: 25 })).rejects.toThrow(`line 10: ${value}`);
});

test('a label R is not taken for red, since it may be the ratio', async () => {
  const { red, notes } = await readText(linesOf(series(COUNT, (i) => `IR=${irAt(i)} R=0.52`)), {
    rateHz: 25,
  });
  expect(red).toEqual([]);
  expect(notes).toContain('--red-column');
});
