import { UserError } from '#libs/runtime';
import type { DecimalMark } from '../recording.js';

const MISSING = /^(|-+|\.|\?|-?nan|n\/?a|#n\/a|null|none|nil)$/i;
const PLAIN = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const GROUPED = /^[-+]?[1-9]\d{0,2}([, '’]\d{3})+(\.\d*)?$/;
/** `1.234` or `1,234`: a thousand and more, or one and a bit. */
const EITHER = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;
const LAST_DIGIT = '9'.charCodeAt(0);

export const isMissing = (cell: string): boolean => MISSING.test(cell);

const finite = (value: number): number => (Number.isFinite(value) ? value : NaN);

/** NaN for anything but a number written with this decimal mark, with or without thousands separators. */
export function parseNumber(cell: string, mark: DecimalMark): number {
  // The usual case, without a pattern: `Number` takes nothing else but blanks and 0x, 0o and 0b forms.
  const quick = mark === 'point' && cell !== '' && !(cell.charCodeAt(1) > LAST_DIGIT) ? Number(cell) : NaN;
  if (Number.isFinite(quick)) return quick;
  const plain = cell.normalize('NFKC').replace('−', '-');
  const text = mark === 'comma' ? plain.replace(/[.,]/g, (sign) => (sign === ',' ? '.' : ',')) : plain;
  if (PLAIN.test(text)) return finite(Number(text));
  return GROUPED.test(text) ? Number(text.replace(/[, '’]/g, '')) : NaN;
}

const fits = (cell: string, mark: DecimalMark): boolean => !Number.isNaN(parseNumber(cell, mark));

export const isNumber = (cell: string): boolean => fits(cell, 'point') || fits(cell, 'comma');

/** The mark under which more of the cells are numbers; undefined when it makes no difference. */
function markShownBy(cells: string[]): DecimalMark | undefined {
  const marked = cells.filter((cell) => /[.,]/.test(cell));
  const [point, comma] = (['point', 'comma'] as const).map(
    (mark) => marked.filter((cell) => fits(cell, mark)).length,
  );
  if (point === comma) return undefined;
  return point! > comma! ? 'point' : 'comma';
}

/** `isCertain` is false when these cells would all be numbers under the other mark too. */
export function detectDecimalMark(
  cells: string[],
  stated: DecimalMark | undefined,
): { mark: DecimalMark; isCertain: boolean } {
  const shown = stated ?? markShownBy(cells);
  if (shown) return { mark: shown, isCertain: true };
  return {
    mark: cells.some((cell) => cell.includes(',') && EITHER.test(cell)) ? 'comma' : 'point',
    isCertain: false,
  };
}

/**
 * Watches a column whose decimal mark is not certain. Where every value is like `118.545`, a wrong mark only
 * scales them all alike, which changes no reading. Beside values like `900` it would, so that is refused.
 */
export class MarkWatch {
  private either: string | undefined;
  private hasSmallInteger = false;
  private isSettled = false;

  see(cell: string, value: number): void {
    if (this.isSettled || value === 0) return;
    const isInteger = Number.isInteger(value) && !cell.includes('.') && !cell.includes(',');
    if (isInteger && Math.abs(value) < 1000) this.hasSmallInteger = true;
    else if (EITHER.test(cell)) this.either ??= cell;
    else this.isSettled = true;
  }

  check(): void {
    if (this.isSettled || this.either === undefined || !this.hasSmallInteger) return;
    throw new UserError(
      `"${this.either}" could have a decimal mark or a thousands separator; pass --decimal-mark point or comma`,
    );
  }
}
