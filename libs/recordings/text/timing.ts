import { UserError } from '#libs/runtime';
import { type Column, findColumn, labelOf } from '../channel-choice.js';
import { kindOf, timeUnitIn } from '../column-names.js';
import type { RecordingOptions, TimeUnit } from '../recording.js';
import { checkedRate, isWaveformRate, ratesAgree, roundedRate } from '../sample-rate.js';
import { isClockText } from './clock-text.js';
import type { Layout } from './layout.js';
import { isNumber } from './numbers.js';
import { measurePace, type Pace } from './pace.js';
import { rateStatedIn } from './preamble.js';
import type { TimeSource } from './row-reader.js';

export interface Timing {
  rateHz: number;
  /** Absent when the rows are simply counted. */
  clock?: { msPerUnit: number; pace: Pace };
  notes: string[];
}

const MS_PER_UNIT: Record<TimeUnit, number> = { min: 60_000, s: 1000, ms: 1, us: 1e-3, ns: 1e-6 };
const INFERRED_UNITS = ['s', 'ms', 'us', 'ns'] as const;
export const IGNORE_TIMES = 'pass --time-column none with --rate HZ';

const unitOf = (layout: Layout, { name, index }: Column): TimeUnit | undefined =>
  timeUnitIn(name) ?? timeUnitIn(layout.units[index] ?? '');

/** A device's own count of time is preferred to a time of day, which is usually the receiving computer's. */
export function chooseTimeSource(
  layout: Layout,
  columns: Column[],
  wanted: string | undefined,
): TimeSource | undefined {
  if (wanted === 'none') return undefined;
  const holds = ({ index }: Column, test: (cell: string) => boolean): boolean => {
    const cells = layout.sample.map((row) => row.cells[index] ?? '').filter(Boolean);
    return cells.filter(test).length > cells.length / 2;
  };
  if (wanted !== undefined) {
    const column = findColumn(columns, wanted, '--time-column');
    return { kind: holds(column, isClockText) ? 'clock' : 'number', column };
  }
  const numbers = columns.filter((column) => column.kind === 'time' && holds(column, isNumber));
  const withUnit = numbers.find((column) => unitOf(layout, column));
  if (withUnit) return { kind: 'number', column: withUnit };
  const clock = columns.find((column) => holds(column, isClockText));
  if (clock) return { kind: 'clock', column: clock };
  if (numbers[0]) return { kind: 'number', column: numbers[0] };
  return layout.sample.some(({ line }) => line.stamp !== undefined) ? { kind: 'stamp' } : undefined;
}

function unreadTimesIn({ names, sample }: Layout): string | undefined {
  const index = names.findIndex((name) => kindOf(name) === 'time');
  return index === -1 ? undefined : `"${sample[0]?.cells[index] ?? ''}" in "${names[index]!}" is not a time`;
}

/** Settles the rate from `--rate`, the file's first `times` and its header, which must not contradict each other. */
export function settleTiming(
  layout: Layout,
  source: TimeSource | undefined,
  times: number[],
  options: RecordingOptions,
): Timing {
  const headerHz = rateStatedIn(layout.preamble);
  const statedHz = options.rateHz ?? headerHz;
  const counted = (): Timing => {
    const unread = source || options.timeColumn === 'none' ? undefined : unreadTimesIn(layout);
    if (statedHz === undefined)
      throw new UserError(`${unread ?? 'the file gives no sample rate'}; pass --rate HZ`);
    const overrules = headerHz !== undefined && !ratesAgree(statedHz, headerHz);
    const notes = overrules
      ? [`Read at ${statedHz} Hz as asked, though the header says ${headerHz} Hz.`]
      : [];
    if (unread) notes.push(`Gaps cannot be seen, since ${unread}.`);
    return { rateHz: checkedRate(statedHz, 'pass --rate HZ'), notes };
  };
  if (!source || times.length < 2) return counted();

  const label = source.kind === 'stamp' ? 'the time prefix' : labelOf(source.column);
  const pace = measurePace(times);
  if (!pace)
    throw new UserError(`the times in ${label} do not run forward; sort the rows, or ${IGNORE_TIMES}`);
  const rateIn = (unit: TimeUnit): number => roundedRate(1000 / (pace.period * MS_PER_UNIT[unit]));
  const notes: string[] = [];

  let unit = source.kind === 'number' ? (options.timeUnit ?? unitOf(layout, source.column)) : 'ms';
  if (!unit) {
    const countsRows = pace.period === 1;
    if (countsRows && statedHz !== undefined) return counted();
    // These units are a thousand apart and waveform rates span less than that, so at most one unit fits.
    unit = INFERRED_UNITS.find((candidate) => isWaveformRate(rateIn(candidate)));
    if (!unit || countsRows) {
      const step = Number(pace.period.toPrecision(3));
      throw new UserError(
        `${label} steps by ${step} in no stated unit; pass --time-unit, or ${IGNORE_TIMES}`,
      );
    }
    if (statedHz === undefined)
      notes.push(
        `Times in ${label} were taken to be in ${unit}, the only unit that gives a waveform's rate.`,
      );
  }

  const measuredHz = rateIn(unit);
  if (statedHz !== undefined && !ratesAgree(statedHz, measuredHz)) {
    const claim = options.rateHz === undefined ? 'the header says' : '--rate says';
    throw new UserError(
      `${label} gives ${measuredHz} Hz but ${claim} ${statedHz}; to overrule the times, ${IGNORE_TIMES}`,
    );
  }
  const rateHz = checkedRate(
    options.rateHz ?? measuredHz,
    `if ${label} is misread, pass --time-unit, or ${IGNORE_TIMES}`,
  );
  if (pace.isUneven)
    notes.push(
      `Times in ${label} are uneven, as a logger stamps them; the samples were spaced evenly at ${rateHz} Hz.`,
    );
  return { rateHz, clock: { msPerUnit: MS_PER_UNIT[unit], pace }, notes };
}
