const CLOCK =
  /(?<![\d:])(?:(\d{1,4}):(\d\d):(\d\d)(?:[.,:](\d+))?|(\d{1,4}):(\d\d)[.,](\d+))(?![\d:])(?:\s*([ap])\.?m\b\.?)?(?:\s*([-+])(\d\d):?(\d\d)\b)?/i;
const HOUR_MS = 3_600_000;
const DAY_MS = 24 * HOUR_MS;

export const isClockText = (cell: string): boolean => CLOCK.test(cell);

/**
 * Reads successive times of day as milliseconds. The date is never interpreted, so its order of day and month
 * cannot be mistaken: a day is added when its text changes or, without one, when the clock wraps.
 */
export class ClockReader {
  private date: string | undefined;
  private lastMs = NaN;
  private wrappedMs = 0;

  /** NaN when the cell holds no time. */
  read(cell: string): number {
    const match = CLOCK.exec(cell);
    if (!match) return NaN;
    const [, hours, minutes, seconds, fraction, shortMinutes, shortSeconds, shortFraction, half, ...zone] =
      match;
    const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hours ?? 0);
    const second = Number(`${seconds ?? shortSeconds!}.${fraction ?? shortFraction ?? 0}`);
    const clockMs = hour * HOUR_MS + Number(minutes ?? shortMinutes) * 60_000 + second * 1000;
    const zoneMs = zone[0] ? Number(`${zone[0]}1`) * (Number(zone[1]) * 60 + Number(zone[2])) * 60_000 : 0;

    const date = cell.replace(match[0], '').replace(/\D/g, '');
    const wrapMs = hours === undefined ? HOUR_MS : DAY_MS;
    const isNextDay = date === '' ? this.lastMs - clockMs > wrapMs / 2 : date !== (this.date ?? date);
    if (isNextDay) this.wrappedMs += wrapMs;
    this.date = date;
    this.lastMs = clockMs;
    return this.wrappedMs + clockMs - zoneMs;
  }
}
