import { UserError } from '#libs/runtime';
import { type ColumnKind, kindOf, squashed } from './column-names.js';
import type { RecordingOptions } from './recording.js';

/** A table's column, or a signal of a WFDB or EDF file. */
export interface Column {
  /** From 0. */
  index: number;
  /** Empty when the file gives none. */
  name: string;
  kind: ColumnKind;
}

export interface Channels {
  ir: Column;
  red?: Column;
  notes: string[];
}

const MAX_LISTED = 12;

export const columnsNamed = (names: string[]): Column[] =>
  names.map((name, index) => ({ index, name, kind: kindOf(name) }));

export const labelOf = ({ index, name }: Column): string => (name ? `"${name}"` : `column ${index + 1}`);

export const listOf = (columns: Column[]): string =>
  columns.slice(0, MAX_LISTED).map(labelOf).join(', ') + (columns.length > MAX_LISTED ? ', ...' : '');

export const describeChannels = ({ ir, red }: Channels): string =>
  red ? `infrared from ${labelOf(ir)}, red from ${labelOf(red)}` : `waveform from ${labelOf(ir)}`;

/** The column that a flag names, by heading or else by its number from 1. */
export function findColumn(columns: Column[], wanted: string, flag: string): Column {
  const exact = columns.filter(({ name }) => name === wanted);
  const loose = columns.filter(({ name }) => squashed(name) !== '' && squashed(name) === squashed(wanted));
  const matches = exact.length > 0 ? exact : loose;
  if (matches.length > 1) throw new UserError(`several columns are named "${wanted}"; give ${flag} a number`);
  const column = matches[0] ?? columns.find(({ index }) => String(index + 1) === wanted);
  if (!column) throw new UserError(`${flag} ${wanted} matches none of ${listOf(columns)}`);
  return column;
}

/** Finds the waveform by name. Position and brightness are never used: a swap would turn R into 1/R. */
export function chooseChannels(
  columns: Column[],
  { irColumn, redColumn, redFile }: RecordingOptions,
): Channels {
  const statedIr = irColumn === undefined ? undefined : findColumn(columns, irColumn, '--ir-column');
  const statedRed =
    redColumn === undefined || redColumn === 'none'
      ? undefined
      : findColumn(columns, redColumn, '--red-column');
  if (statedIr && statedIr === statedRed)
    throw new UserError(`--ir-column and --red-column both name ${labelOf(statedIr)}`);

  const free = columns.filter((column) => column !== statedIr && column !== statedRed);
  const ir = statedIr ?? onlyOne(free, 'ir', 'infrared', '--ir-column');
  if (!ir) {
    const sole = soleWaveform(free, statedRed, redColumn === 'none');
    return {
      ir: sole,
      notes:
        sole.kind === 'red' && redFile === undefined
          ? [`No SpO2: there is ${labelOf(sole)} but no infrared.`]
          : [],
    };
  }
  if (redColumn !== undefined) return { ir, red: statedRed, notes: [] };

  const red = onlyOne(free, 'red', 'red', '--red-column');
  const unknown = free.filter((column) => column !== ir && ['other', 'generic'].includes(column.kind));
  if (red || unknown.length === 0 || redFile !== undefined) return { ir, red, notes: [] };
  return {
    ir,
    notes: [`No SpO2: if one of ${listOf(unknown)} is the red channel, name it with --red-column.`],
  };
}

function onlyOne(columns: Column[], kind: ColumnKind, meaning: string, flag: string): Column | undefined {
  const matches = columns.filter((column) => column.kind === kind);
  if (matches.length > 1)
    throw new UserError(`each of ${listOf(matches)} could be ${meaning}; choose with ${flag} NAME or NUMBER`);
  return matches[0];
}

/** With no column called infrared, only a waveform that has no rival is taken, and for the pulse alone. */
function soleWaveform(columns: Column[], statedRed: Column | undefined, ignoresRed: boolean): Column {
  const ofKind = (...kinds: ColumnKind[]): Column[] => columns.filter(({ kind }) => kinds.includes(kind));
  const candidates = ofKind('pleth', 'generic', 'other', ...(ignoresRed ? [] : (['red'] as const)));
  const hasRed = statedRed !== undefined || candidates.some(({ kind }) => kind === 'red');
  const pleth = hasRed ? undefined : onlyOne(columns, 'pleth', 'the waveform', '--ir-column');
  if (pleth) return pleth;
  const [first] = candidates;
  if (!statedRed && candidates.length === 1 && first!.kind !== 'other') return first!;

  const results = ofKind('result');
  if (!hasRed && results.length > 0) {
    throw new UserError(
      `it holds an oximeter's results (${listOf(results)}) but no waveform to analyze; ` +
        'if a column does hold raw samples, name it with --ir-column',
    );
  }
  if (!statedRed && candidates.length <= 1)
    throw new UserError(
      `no pulse waveform is named among ${listOf(columns)}; if there is one, pass --ir-column`,
    );
  if (statedRed) throw new UserError('--red-column needs --ir-column too, since no column is named infrared');
  throw new UserError(
    `nothing says which of ${listOf(candidates)} is infrared and which is red; ` +
      'pass --ir-column and, for SpO2, --red-column, each with a name or number',
  );
}
