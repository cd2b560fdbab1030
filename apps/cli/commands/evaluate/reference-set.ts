import { existsSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { z } from 'zod';
import type { Reference } from '#libs/evaluation';
import { naming, openRecording, readSmallTable, type RecordedWindow } from '#libs/recordings';
import { UserError } from '#libs/runtime';
import { readJson } from '../analyze/settings.js';

const INDEX = 'index.json';

const entrySchema = z.object({
  name: z.string().min(1),
  /** The recording's file, if it is not NAME.csv.gz or NAME.csv. */
  file: z.string().optional(),
  subject: z.string().nullish(),
  sample_rate_hz: z.number().positive().optional(),
  polarity: z.enum(['rise', 'dip']).optional(),
  seconds: z.number().positive().optional(),
  expect_pulse: z.boolean().default(true),
});

const indexSchema = z.object({
  ref_kind: z.enum(['per_second', 'per_window_8s', 'per_clip', 'trend_only']),
  signal: z.string().optional(),
  reference: z.string().optional(),
  recordings: z.array(entrySchema).min(1),
});

export type Entry = z.infer<typeof entrySchema>;
export type ReferenceSet = z.infer<typeof indexSchema> & { name: string; folder: string };

/** The folder itself if it has an index, or else those of its folders that have one. */
export async function findSets(folder: string, only: string[] = []): Promise<ReferenceSet[]> {
  const folders = await naming(folder, async () => {
    if (!(await stat(folder)).isDirectory())
      throw new UserError(`name the folder that holds ${INDEX}, not a file`);
    if (existsSync(join(folder, INDEX))) return [folder];
    const inside = (await readdir(folder)).sort().map((name) => join(folder, name));
    const sets = inside.filter((path) => existsSync(join(path, INDEX)));
    if (sets.length === 0)
      throw new UserError(`no ${INDEX} in it or in its folders; docs/accuracy.md gives the layout`);
    return sets;
  });
  const byName = new Map(folders.map((path) => [basename(resolve(path)), path]));
  const sets: ReferenceSet[] = [];
  for (const name of only.length > 0 ? new Set(only) : byName.keys()) {
    const path = byName.get(name);
    if (path === undefined)
      throw new UserError(`${folder} has no set "${name}"; it has ${[...byName.keys()].join(', ')}`);
    sets.push({ ...(await readJson(join(path, INDEX), indexSchema, 'index')), name, folder: path });
  }
  return sets;
}

export interface LoadedRecording {
  windows: RecordedWindow[];
  durationS: number;
}

export async function loadRecording({ folder }: ReferenceSet, entry: Entry): Promise<LoadedRecording> {
  const packed = join(folder, `${entry.name}.csv.gz`);
  const usual = existsSync(packed) ? packed : join(folder, `${entry.name}.csv`);
  const path = entry.file === undefined ? usual : join(folder, entry.file);
  const recording = await openRecording(path, { rateHz: entry.sample_rate_hz }).catch((error: unknown) => {
    // The readers' advice names flags that a set has no use for.
    throw error instanceof UserError
      ? new UserError(error.message.replace('pass --rate HZ', `give sample_rate_hz in ${INDEX}`))
      : error;
  });
  const windows: RecordedWindow[] = [];
  for await (const window of recording.windows()) windows.push(window);
  return { windows, durationS: entry.seconds ?? recording.durationMs / 1000 };
}

export function loadReference(set: ReferenceSet, { name }: Entry): Promise<Reference> {
  const path = join(set.folder, `${name}.ref.csv`);
  return naming(path, async () => {
    const table = await readSmallTable(path, {
      t_s: { heading: /^ts$/ },
      pulse_bpm: { heading: /^pulse(bpm)?$/ },
      spo2: { heading: /^s[ap]o2$/ },
    });
    const seconds = table.numbers('t_s');
    const pulse = table.has('pulse_bpm') || !table.has('spo2') ? table.numbers('pulse_bpm') : [];
    const spo2 = table.has('spo2') ? table.numbers('spo2') : [];
    const rows: Reference['rows'] = new Map();
    seconds.forEach((second, i) => {
      const isPlaced = set.ref_kind === 'per_clip' || Number.isInteger(second);
      if (!isPlaced || rows.has(second))
        throw new UserError(`line ${table.lines[i]!}: t_s must be a whole second that no other row has`);
      rows.set(second, { pulseBpm: pulse[i] ?? NaN, spo2: spo2[i] ?? NaN });
    });
    return { rows, isWindowed: set.ref_kind === 'per_window_8s' };
  });
}
