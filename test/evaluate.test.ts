import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { METHODS } from '#libs/oximetry';
import { runCli, scratchFolder } from './support/cli.js';
import { csvOf, linesOf, patientLight, saved, series } from './support/recording-files.js';

/** Two patients at 72 bpm, one of whose references says 90; and an empty probe. */
function makeSets() {
  const root = scratchFolder();
  const write = (set, index, files = {}) => {
    mkdirSync(join(root, set));
    writeFileSync(join(root, set, 'index.json'), JSON.stringify({ ref_kind: 'per_second', ...index }));
    for (const [name, text] of Object.entries(files)) writeFileSync(join(root, set, name), text);
  };
  const entry = (name, more = {}) => ({ name, sample_rate_hz: 50, ...more });
  const referenceOf = (bpm) =>
    linesOf(
      't_s,pulse_bpm,spo2',
      series(30, (i) => `${i + 1},${i ? bpm : ''},93`),
    );
  const light = csvOf(patientLight(30));
  write(
    'ward',
    { reference: 'ECG <lead II>', recordings: [entry('right'), entry('wrong')] },
    {
      'right.csv': light,
      'right.ref.csv': referenceOf(72),
      'wrong.csv': light,
      'wrong.ref.csv': referenceOf(90),
    },
  );
  write(
    'empty-probe',
    { recordings: [entry('off', { expect_pulse: false })] },
    {
      'off.csv': linesOf(
        'ir,red',
        series(600, () => '900,900'),
      ),
    },
  );
  write('clips', { ref_kind: 'per_clip', recordings: [entry('a')] });
  return root;
}

const root = makeSets();

test('scores each set, and writes a report that stands alone', async () => {
  const report = join(scratchFolder(), 'report.html');
  const { stdout, stderr } = await runCli(['evaluate', root, '--format', 'json', '--report', report]);
  const [emptyProbe, ward] = JSON.parse(stdout);
  expect(emptyProbe.figures.tracker).toMatchObject({ windows: 0, invented: 0 });
  expect(ward.figures.tracker).toMatchObject({
    windows: 22,
    within5: 50,
    goodButOff10: 50,
    spo2Rms: expect.closeTo(3, -0.3),
  });
  expect(stderr).toContain('clips is not scored');

  const html = readFileSync(report, 'utf8');
  expect(html).toMatch(
    /Pulse, all answers[^]*22 of 22 windows: bias -(8\.\d|9\.\d)[^]*<details open><summary>wrong/,
  );
  expect(html).not.toMatch(/NaN|undefined|<lead|<script|src=|https?:/);
});

test('prints every method beside the peers as Markdown', async () => {
  const peers = saved(linesOf('set,peer,within5', 'ward,Other,41.5'));
  const args = ['--method', 'all', '--peers', peers, '--format', 'markdown', '--no-report'];
  const { stdout } = await runCli(['evaluate', join(root, 'ward'), ...args]);
  for (const method of METHODS)
    expect(stdout).toMatch(new RegExp(`^\\| ${method} +\\| +\\d+\\.\\d \\|$`, 'm'));
  expect(stdout).toMatch(/\| best peer +\| +41.5 \|/);
});

test('gives no score when a file is missing, or there is nothing to score', async () => {
  const broken = makeSets();
  rmSync(join(broken, 'ward', 'wrong.ref.csv'));
  for (const [args, message] of [
    [[broken, 'ward'], 'wrong.ref.csv: no such file'],
    [[broken, 'icu'], 'no set "icu"'],
    [[scratchFolder()], 'no index.json'],
  ]) {
    const result = await runCli(['evaluate', ...args, '--no-report']);
    expect(result).toEqual({ code: 1, stdout: '', stderr: expect.stringContaining(message) });
  }
});
