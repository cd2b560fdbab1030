import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openRecording } from '#libs/recordings';
import { SyntheticPatient } from '#libs/synthetic';
import { scratchFolder } from './cli.js';

let folder;
let fileCount = 0;

/** Saves `content` in the test's scratch folder and gives its path. */
export function saved(content, name = `file-${++fileCount}.csv`) {
  folder ??= scratchFolder();
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

/** Opens a file and gathers its windows, and their samples as plain arrays. */
export async function readBack(path, options = {}) {
  const recording = await openRecording(path, options);
  const windows = [];
  for await (const window of recording.windows()) windows.push(window);
  const [ir, red] = ['ir', 'red'].map((channel) => windows.flatMap((window) => [...(window[channel] ?? [])]));
  return { ...recording, windows, ir, red, notes: recording.notes.join('\n') };
}

export const readText = (text, options = {}) => readBack(saved(text), options);

export const series = (count, valueAt) => Array.from({ length: count }, (_, i) => valueAt(i));

export const linesOf = (...lines) => `${lines.flat().join('\n')}\n`;

/** Distinct, recognisable samples. */
export const irAt = (i) => 50_000 + ((i * 37) % 1000);
export const redAt = (i) => 40_000 + ((i * 53) % 1000);

export function patientLight(seconds, options = {}) {
  const patient = { seed: 1, rateHz: 50, pulseBpm: 72, spo2: 96, ...options };
  const { ir, red } = new SyntheticPatient(patient).next(Math.round(seconds * patient.rateHz));
  return { ir: [...ir], red: [...red] };
}

export const csvOf = ({ ir, red }) =>
  linesOf(
    'ir,red',
    ir.map((value, i) => `${value},${red[i]}`),
  );
