import { median } from '#libs/statistics';

/** How the rows of a file follow one another in time, in the unit of its time column. */
export interface Pace {
  period: number;
  /**
   * The times say when a computer received each row, or are rounded coarsely: they run late and catch up.
   * Otherwise they come from the sampling clock, and one long step is a gap.
   */
  isUneven: boolean;
  /** The usual distance between two different times. */
  tick: number;
}

/** A step longer than this many usual ones has room for a lost sample. */
export const LONG_STEP = 1.6;
const SHORT_STEP = 0.6;
/** With more long steps than this share, they are the clock's grain and not losses. */
const MAX_GAP_SHARE = 0.05;
/** A step of more than this many usual ones is a pause, and is left out when judging the clock. */
const PAUSE_STEPS = 25;
const MAX_BACKWARD_SHARE = 0.1;
const BLOCKS = 12;
const MIN_BLOCK_TICKS = 2;
const SLOPE_TOLERANCE = 0.03;

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** Undefined when the times do not advance. */
export function measurePace(times: number[]): Pace | undefined {
  const steps = times.slice(1).map((time, i) => time - times[i]!);
  const forward = steps.filter((step) => step > 0);
  const backwardCount = steps.filter((step) => step < 0).length;
  if (forward.length === 0 || backwardCount > MAX_BACKWARD_SHARE * forward.length) return undefined;

  const tick = median(forward);
  const long = forward.filter((step) => step > LONG_STEP * tick && step < PAUSE_STEPS * tick);
  const short = steps.filter((step) => step >= 0 && step < SHORT_STEP * tick);
  const timeLost = sum(long.map((step) => step - tick));
  const timeMadeUp = sum(short.map((step) => tick - step));
  const catchesUp = short.length > 1 && timeMadeUp > timeLost / 2;
  if (catchesUp || long.length > Math.max(1, MAX_GAP_SHARE * steps.length)) {
    const period = unevenPeriod(times, tick);
    return period > 0 ? { period, isUneven: true, tick } : undefined;
  }
  const usual = steps.filter((step) => step >= 0 && step <= LONG_STEP * tick);
  return { period: sum(usual) / usual.length, isUneven: false, tick };
}

/**
 * A row can be stamped late but not early, so the least delayed row of each block is on time. The period is
 * the slope between those rows, leaving out the stretches that hold a real gap.
 */
function unevenPeriod(times: number[], tick: number): number {
  const count = times.length;
  const overall = Math.max(times.at(-1)! - times[0]!, tick) / (count - 1);
  const rowsPerTick = count / new Set(times).size;
  const block = Math.max(
    1,
    Math.min(count >> 1, Math.max(Math.ceil(count / BLOCKS), Math.ceil(MIN_BLOCK_TICKS * rowsPerTick))),
  );
  const rough = median(times.slice(block).map((time, i) => (time - times[i]!) / block)) || overall;

  const onTime: number[] = [];
  for (let start = 0; start + block <= count; start += block) {
    let best = start;
    for (let i = start + 1; i < start + block; i++)
      if (times[i]! - times[best]! < (i - best) * rough) best = i;
    onTime.push(best);
  }
  const spans = onTime
    .slice(1)
    .map((row, i) => ({ rows: row - onTime[i]!, time: times[row]! - times[onTime[i]!]! }));
  const wide = spans.filter(({ rows }) => rows >= block / 2);
  if (wide.length === 0) return rough;
  const typical = median(wide.map(({ rows, time }) => time / rows));
  const steady = wide.filter(({ rows, time }) => Math.abs(time / rows / typical - 1) <= SLOPE_TOLERANCE);
  return sum(steady.map(({ time }) => time)) / sum(steady.map(({ rows }) => rows));
}
