import { appendFileSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { irAt, linesOf, readBack, redAt, saved, series } from '../../test/support/recording-files.js';
import { referenceData, testNeeding } from '../../test/support/requirements.js';
import { openRecording } from './index.js';

const RATE = { rateHz: 25 };

test.each([
  ['', 'the file is empty'],
  ['ir,red\n', 'it has no rows of numbers'],
  ['PK\x03\x04rest', 'save the sheet as CSV'],
  ['{"ir":[1,2]}', 'this is JSON'],
  [Buffer.from(series(999, (i) => (i * i) % 251)), 'binary data of no known format'],
  [gzipSync(linesOf(series(99, irAt))).subarray(0, -20), 'gzip data is cut short'],
  [
    linesOf(
      'Time,SpO2,Pulse Rate,Motion',
      series(9, (i) => `23:43:1${i},97,63,0`),
    ),
    'but no waveform',
  ],
])('names the file and what is wrong with it (%#)', async (content, message) => {
  const path = saved(content);
  const error = await openRecording(path, RATE).catch((caught) => caught);
  expect(error).toMatchObject({ name: 'UserError', message: expect.stringContaining(message) });
  expect(error.message.startsWith(`${path}: `)).toBe(true);
});

test('refuses a missing file and a folder', async () => {
  await expect(openRecording(`${saved('')}x`)).rejects.toThrow('no such file');
  await expect(openRecording(dirname(saved('')))).rejects.toThrow('this is a folder');
});

test('every pass gives the same windows, even while the file grows', async () => {
  const path = saved(linesOf(series(60, irAt)));
  const recording = await openRecording(path, RATE);
  for (let pass = 0; pass < 2; pass++) {
    const lengths = [];
    for await (const { ir } of recording.windows()) lengths.push(ir.length);
    expect(lengths).toEqual([25, 25, 10]);
    appendFileSync(path, '99999999999\n');
  }
});

test('the first window comes before the file has been read', async () => {
  let fraction = 0;
  const recording = await openRecording(
    saved(linesOf(series(12_000, (i) => `${irAt(i)}.${'0'.repeat(30)}`))),
    { ...RATE, onProgress: (read) => (fraction = read) },
  );
  expect(fraction).toBe(1);
  fraction = 0;
  for await (const window of recording.windows()) if (window.t > 100_000) break;
  expect(fraction).toBeGreaterThan(0);
  expect(fraction).toBeLessThan(0.5);
});

describe('one file for each channel', () => {
  const [ir, red] = [series(12_000, irAt), series(12_000, (i) => redAt(i) - 39_990)];
  const join = (redLines) => readBack(saved(linesOf(ir)), { ...RATE, redFile: saved(linesOf(redLines)) });

  test('pairs them sample by sample', async () => {
    expect(await join(['red', ...red])).toMatchObject({ ir, red, notes: '' });
  });

  test('refuses files that would slip against each other', async () => {
    await expect(join(red.slice(1))).rejects.toThrow(/12000 samples and .* has 11999/);
    await expect(join(red.toSpliced(9, 0, 'NaN'))).rejects.toThrow('lack different samples');
  });
});

describe('files as their authors saved them', () => {
  const asSaved = (name) => referenceData('as-saved', name);
  const needing = (name, body) => testNeeding(['OXIWARD_REFERENCE_DATA'], name, body);

  for (const [name, options, expected] of [
    [
      'ExpectedGoodQualitySignals.csv',
      RATE,
      { sampleCount: 100, format: 'table, infrared from "IR", red from "RED"' },
    ],
    ['ir.log', { ...RATE, redFile: asSaved('red.log') }, { sampleCount: 1000, hasRed: true }],
    [
      '1557-76-76.csv',
      {},
      {
        sampleCount: 294,
        rateHz: expect.closeTo(64, 0),
        format: expect.stringContaining('infrared from "LEDC1"'),
      },
    ],
    ['PPG_short.csv', {}, { rateHz: 100, gapCount: 1, durationMs: 130_110, hasRed: true }],
    [
      'andrew_hr_spo2_calibration_data0.csv',
      {},
      { rateHz: expect.closeTo(25, 0), gapCount: 0, notes: expect.stringContaining('repeated samples') },
    ],
  ])
    needing(`reads ${name}`, async () =>
      expect(await readBack(asSaved(name), options)).toMatchObject(expected),
    );

  needing('a WFDB record matches its export by other software', async () => {
    const record = await readBack(asSaved('mimic_perform_af_019.hea'));
    const text = gunzipSync(readFileSync(referenceData('recordings/perform-af/af019.csv.gz'))).toString();
    const exported = text.trim().split('\n').slice(1);
    expect(record).toMatchObject({ rateHz: 125, notes: '' });
    expect(new Set(exported.map((value, i) => record.ir[i] - value))).toEqual(new Set([32_767]));
  });

  for (const name of ['O2Ring _20250307234318.csv', 'PulseOximetry3.EDF'])
    needing(`${name} has no waveform`, () =>
      expect(readBack(asSaved(name))).rejects.toThrow('but no waveform'),
    );
});
