import { UserError } from '#libs/runtime';
import {
  type Channels,
  chooseChannels,
  type Column,
  columnsNamed,
  describeChannels,
  labelOf,
} from '../channel-choice.js';
import { isChannelName, squashed } from '../column-names.js';
import type { InputFile } from '../input-file.js';
import type { RecordingOptions } from '../recording.js';
import { type SampleSink, type SampleSource, surveyed } from '../sample-source.js';
import { GapFinder } from './gap-finder.js';
import { detectLabelledLog } from './labelled-layout.js';
import type { Layout } from './layout.js';
import { headLines, lineBatches } from './lines.js';
import { detectDecimalMark } from './numbers.js';
import { maximColoursIn } from './preamble.js';
import { type RowPlan, RowReader } from './row-reader.js';
import { detectTable } from './table-layout.js';
import { chooseTimeSource, settleTiming } from './timing.js';

/** The rate is measured on this many rows, and the rest of the file is held to it. */
const PACE_ROWS = 50_000;

/** Delimited tables and serial logs. */
export async function openTextRecording(file: InputFile, options: RecordingOptions): Promise<SampleSource> {
  const { plan, channels } = planRows(file, options);
  const times = plan.time ? await firstTimes(file, plan, options.encoding) : [];
  const timing = settleTiming(plan.layout, plan.time, times, options);
  const timedPlan = timing.clock ? plan : { ...plan, time: undefined };
  let passNotes: string[] = [];

  async function* feed(sink: SampleSink): AsyncGenerator<void> {
    const gaps = new GapFinder(timing, sink);
    const reader = new RowReader(timedPlan, (row) => gaps.push(row));
    for await (const lines of lineBatches(file, options.encoding)) {
      for (const line of lines) reader.push(line);
      yield;
    }
    passNotes = reader.finish();
    gaps.end();
    if (gaps.backwardSteps > 0)
      passNotes.push(`Steps back in time, taken as gaps of unknown length: ${gaps.backwardSteps}.`);
  }

  const range = await surveyed(feed);
  if (range.count === 0) {
    const both = plan.red ? ` and ${labelOf(plan.red)}; --red-column none reads the pulse alone` : '';
    throw new UserError(`no row has a value for ${labelOf(plan.ir)}${both}`);
  }
  const notes = [...channels.notes, ...timing.notes, ...passNotes];
  if (plan.layout.names.length === 1 && plan.ir.name === '' && options.redFile === undefined)
    notes.push('One channel gives no SpO2. If red is in a second file, pass it with --red-file.');
  return {
    format: `${plan.layout.kind}, ${describeChannels(channels)}`,
    rateHz: timing.rateHz,
    range,
    notes,
    feed,
  };
}

function planRows(file: InputFile, options: RecordingOptions): { plan: RowPlan; channels: Channels } {
  const lines = headLines(file, options.encoding);
  const asked = [options.irColumn, options.redColumn].flatMap((name) => (name ? [squashed(name)] : []));
  const isWanted = (name: string): boolean => isChannelName(name) || asked.includes(squashed(name));
  const layout = detectLabelledLog(lines) ?? detectTable(lines, options, isWanted);

  const columns = columnsOf(layout);
  const time = chooseTimeSource(layout, columns, options.timeColumn);
  const timeColumn = time?.kind === 'stamp' ? undefined : time?.column;
  if (timeColumn) timeColumn.kind = 'time';
  const channels = chooseChannels(columns, options);
  const { ir, red } = channels;
  if (timeColumn === ir || (timeColumn && timeColumn === red))
    throw new UserError(`${labelOf(timeColumn)} cannot be both a channel and the time; check --time-column`);

  const counter = columns.find(
    (it) => it.kind === 'counter' && it !== ir && it !== red && countsByOne(layout, it),
  );
  const numeric = [ir, red, time?.kind === 'number' ? time.column : undefined].filter(
    (it) => it !== undefined,
  );
  const decimal = detectDecimalMark(
    numeric.flatMap((column) => cellsUnder(layout, column)),
    options.decimalMark,
  );
  return {
    channels,
    plan: { layout, ir, red, time, counter, decimal, skipBadLines: options.skipBadLines ?? false },
  };
}

const cellsUnder = (layout: Layout, { index }: Column): string[] =>
  layout.sample.map(({ cells }) => cells[index] ?? '');

function countsByOne(layout: Layout, column: Column): boolean {
  const counts = cellsUnder(layout, column).map(Number);
  return counts.filter((count, i) => count - (counts[i - 1] ?? NaN) === 1).length > counts.length / 2;
}

function columnsOf(layout: Layout): Column[] {
  const colours = maximColoursIn(layout.preamble);
  const countsUp = (column: Column): boolean =>
    cellsUnder(layout, column).every((cell, i, cells) => Number(cell) === Number(cells[0]) + i);
  return columnsNamed(layout.names)
    .filter((column) => column.name !== '' || cellsUnder(layout, column).some(Boolean))
    .map((column) => ({
      ...column,
      // Pandas and R write the row number under an empty heading.
      kind:
        colours.get(squashed(column.name)) ??
        (column.name === '' && layout.names.some(Boolean) && countsUp(column) ? 'counter' : column.kind),
    }));
}

async function firstTimes(file: InputFile, plan: RowPlan, encoding: string | undefined): Promise<number[]> {
  const times: number[] = [];
  const reader = new RowReader(plan, ({ time }) => {
    if (!Number.isNaN(time) && times.length < PACE_ROWS) times.push(time);
  });
  for await (const lines of lineBatches(file, encoding)) {
    for (const line of lines) reader.push(line);
    if (times.length < PACE_ROWS) continue;
    reader.checkDecimalMark();
    return times;
  }
  reader.finish();
  return times;
}
