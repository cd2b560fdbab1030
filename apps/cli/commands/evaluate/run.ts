import {
  allReadings,
  figuresOf,
  markdownTable,
  reportPage,
  reportSection,
  scoreTables,
  type SetScores,
  TABLE_KEY,
  textTable,
  type Trial,
} from '#libs/evaluation';
import { type Curve, type Method, METHODS } from '#libs/oximetry';
import { naming, readSmallTable } from '#libs/recordings';
import { UserError } from '#libs/runtime';
import { print, protectInputs, writeWhole } from '../analyze/output.js';
import { Progress } from '../analyze/progress.js';
import { methodNamed, readCurve } from '../analyze/settings.js';
import type { EvaluateFlags } from '../evaluate.js';
import { findSets, loadRecording, loadReference, type ReferenceSet } from './reference-set.js';

const UNSCORED: Partial<Record<ReferenceSet['ref_kind'], string>> = {
  per_clip: 'it has one reference value for each clip; use it with "oxiward calibrate"',
  trend_only: 'it holds no waveform',
};

export async function runEvaluate(folder: string, only: string[], flags: EvaluateFlags): Promise<void> {
  const names = flags.method === 'all' ? METHODS : (flags.method?.split(',') ?? [undefined]);
  const methods = [...new Set(names.map((name) => methodNamed(name?.trim())))];
  const curve = flags.curve === undefined ? undefined : await readCurve(flags.curve);
  const peers = flags.peers === undefined ? undefined : await readPeers(flags.peers);
  if (flags.report !== false) await protectInputs([flags.curve, flags.peers], [flags.report]);
  const progress = new Progress();

  const found = await findSets(folder, only);
  const sets = found.filter((set) => !UNSCORED[set.ref_kind]);
  const leftOut = found.flatMap(({ name, ref_kind: kind }) =>
    UNSCORED[kind] ? [`${name} is not scored: ${UNSCORED[kind]}`] : [],
  );
  if (sets.length === 0) throw new UserError(leftOut.join('; '));
  for (const line of leftOut) progress.say(`${line}.`);

  const scores: SetScores[] = [];
  const sections = new Map<string, string>();
  try {
    for (const set of sets) {
      const trials = await runTrials(set, methods, curve, progress);
      const figures = Object.fromEntries(methods.map((method, i) => [method, figuresOf(trials[i]!)]));
      scores.push({
        set: set.name,
        recordingCount: set.recordings.length,
        figures,
        peer: peers?.get(set.name),
      });
      if (flags.report !== false)
        sections.set(set.name, reportSection({ set: set.name, about: aboutOf(set), trials: trials[0]! }));
    }
  } finally {
    progress.clear();
  }

  await print([formatted(scores, flags.format)]);
  if (flags.report === false) return;
  const curveName = curve
    ? `the curve ${JSON.stringify(curve)}`
    : "each method's stock curve, which is uncalibrated";
  const analysis = `The plots show the method ${methods[0]!}. SpO2 is from ${curveName}.`;
  await writeWhole(flags.report, [reportPage(analysis, scoreTables(scores), sections)]);
  progress.say(`Report: ${flags.report}`);
}

/** A list of trials for each method. A file that cannot be read ends the run: a score without it would mislead. */
async function runTrials(
  set: ReferenceSet,
  methods: Method[],
  curve: Curve | undefined,
  progress: Progress,
): Promise<Trial[][]> {
  const trials = methods.map((): Trial[] => []);
  for (const [done, entry] of set.recordings.entries()) {
    progress.show(`Scoring ${set.name}`, done / set.recordings.length);
    const { windows, durationS } = await loadRecording(set, entry);
    const reference = entry.expect_pulse ? await loadReference(set, entry) : undefined;
    for (const [i, method] of methods.entries()) {
      const readings = await allReadings(windows, { method, curve, polarity: entry.polarity });
      trials[i]!.push({ name: entry.name, durationS, readings, reference });
    }
  }
  return trials;
}

function aboutOf({ signal, reference }: ReferenceSet): [string, string][] {
  return Object.entries({ Signal: signal, Reference: reference }).flatMap(([label, text]) =>
    text === undefined ? [] : [[label, text] as [string, string]],
  );
}

function formatted(scores: SetScores[], format: EvaluateFlags['format']): string {
  const tables = scoreTables(scores);
  switch (format) {
    case 'json':
      return `${JSON.stringify(scores, null, 2)}\n`;
    case 'markdown':
      return tables.map(({ title, rows }) => `### ${title}\n\n${markdownTable(rows)}`).join('\n');
    case 'table':
      return [
        ...tables.map(({ title, rows }) => `${title}\n${textTable(rows)}`),
        `${TABLE_KEY.join('\n')}\n`,
      ].join('\n');
  }
}

function readPeers(path: string): Promise<Map<string, SetScores['peer']>> {
  return naming(path, async () => {
    const fields = {
      set: { heading: /^set$/ },
      peer: { heading: /^peer$/ },
      within5: { heading: /^within5$/ },
    };
    const table = await readSmallTable(path, fields);
    const [names, scores] = [table.texts('peer'), table.numbers('within5')];
    return new Map(table.texts('set').map((set, i) => [set, { name: names[i]!, within5: scores[i]! }]));
  });
}
