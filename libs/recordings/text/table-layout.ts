import { UserError } from '#libs/runtime';
import { quantile } from '#libs/statistics';
import { isChannelName } from '../column-names.js';
import type { Separator, TextOptions } from '../recording.js';
import { detectSeparator, splitCells } from './cells.js';
import { isClockText } from './clock-text.js';
import type { Layout } from './layout.js';
import type { Line } from './lines.js';
import { isMissing, isNumber } from './numbers.js';

type Row = Layout['sample'][number];

/** This many rows of data in succession mark the table's body; a title block may hold a lone one. */
const BODY_RUN = 3;
const MAX_TITLE_ROWS = 30;
/** The share of rows at each end of the range of widths that may be broken ones. */
const ODD_WIDTH_SHARE = 0.05;
const SUMMARY = /^(?!nan$|null$|none$|nil$|inf)\p{L}{3}[\p{L} .:]*$/iu;

const isValue = (cell: string): boolean => isNumber(cell) || isClockText(cell);
const filledWidth = (cells: (string | undefined)[]): number => cells.findLastIndex(Boolean) + 1;
export const isComment = (text: string): boolean => /^\s*(#(?![A-Z/0]+[!?]|N\/A)|\/\/|```)/.test(text);

/** `isWanted` tells the header from other rows of text above the data. */
export function detectTable(lines: Line[], options: TextOptions, isWanted = isChannelName): Layout {
  const separator = detectSeparator(
    lines.map(({ text }) => text),
    options,
  );
  const layout = layoutWith(lines, separator, isWanted);
  const isOneNameOverTwo = layout.names.length === 1 && layout.sample.some(({ cells }) => cells.length === 2);
  // Under a single heading, `89,1` is one number.
  return isOneNameOverTwo && !options.separator ? layoutWith(lines, undefined, isWanted) : layout;
}

function layoutWith(
  lines: Line[],
  separator: Separator | undefined,
  isWanted: (name: string) => boolean,
): Layout {
  const cellsOf = (text: string): string[] => splitCells(text, separator);
  const rows = lines
    .map((line) => ({ line, cells: cellsOf(line.text) }))
    .filter(({ cells }) => cells.some(Boolean));
  const numeric = rows.filter(({ line, cells }) => cells.some(isNumber) && !isComment(line.text));
  if (numeric.length === 0) {
    const { number, text } = lines.at(-1)!;
    const advice =
      lines.length > BODY_RUN ? '; if there are some, name their separator with --separator' : '';
    throw new UserError(`it has no rows of numbers (line ${number} is "${text.slice(0, 60)}")${advice}`);
  }
  const typicalWidth = quantile(
    numeric.map(({ cells }) => cells.length),
    0.5,
  );
  const valueColumns = Array.from({ length: typicalWidth }, (_, column) => column).filter(
    (column) => numeric.filter(({ cells }) => isValue(cells[column] ?? '')).length > numeric.length / 2,
  );
  const isData = ({ cells }: Row): boolean =>
    cells.some(isNumber) &&
    valueColumns.every(
      (column) => column < cells.length && (isValue(cells[column]!) || isMissing(cells[column]!)),
    );
  const sample = rows.filter(isData);
  if (sample.length === 0)
    throw new UserError('its rows have no columns of numbers in common; check --separator');

  // Numbers above the first wanted heading are settings, or the tail of a device's previous run.
  const named = rows
    .slice(0, MAX_TITLE_ROWS)
    .findIndex(({ cells }) => cells.some(isWanted) && !cells.some(isValue));
  const run = rows.findIndex((_, at) => at > named && rows.slice(at, at + BODY_RUN).every(isData));
  const above = rows.slice(0, run === -1 ? rows.indexOf(sample[0]!) : run);
  const header = findHeader(above, valueColumns, isWanted);
  const below = rows.slice(header ? rows.indexOf(header) + 1 : rows.indexOf(sample[0]!));
  const first = below.find(
    ({ line, cells }) => /\d/.test(line.text) || cells.some((cell) => /^nan$/i.test(cell)),
  )!;
  const body = sample.filter(({ line }) => line.number >= first.line.number);
  const minWidth = quantile(
    body.map(({ cells }) => cells.length),
    ODD_WIDTH_SHARE,
  );
  const bodyWidth = quantile(
    body.map(({ cells }) => filledWidth(cells)),
    1 - ODD_WIDTH_SHARE,
  );
  const names = header ? namesIn(header, separator) : Array.from({ length: bodyWidth }, () => '');
  // R's write.table numbers the rows but gives that column no heading.
  const numbersRows = body.slice(0, BODY_RUN).every(({ line }, i) => line.text.startsWith(`"${i + 1}"`));
  if (numbersRows && bodyWidth === names.length + 1) names.unshift('');

  return {
    kind: 'table',
    names,
    units: below[0] === first ? [] : below[0]!.cells,
    preamble: lines.filter(({ number }) => number < (header ?? first).line.number).map(({ text }) => text),
    firstLine: first.line.number,
    sample: body,
    cellsOf,
    misfit(cells) {
      // A row of totals has numbers under the channels, and is told by its first cell.
      if (valueColumns[0] === 0 && SUMMARY.test(cells[0]!)) return `"${cells[0]!}" starts no row of data`;
      const isTooWide = cells.length > names.length && filledWidth(cells) > names.length;
      if (!isTooWide && cells.length >= Math.min(minWidth, Math.max(bodyWidth, 1))) return undefined;
      const hint = isTooWide && separator === 'comma' ? ' (a comma inside a number needs quotes)' : '';
      return `the table has ${names.length} columns and this line ${filledWidth(cells)}${hint}`;
    },
  };
}

/** The nearest row that names a wanted column or, failing that, the nearest with a word over every column. */
function findHeader(
  above: Row[],
  valueColumns: number[],
  isWanted: (name: string) => boolean,
): Row | undefined {
  const wordy = above.filter(({ cells }) => !cells.some(isValue));
  const covers = ({ cells }: Row): boolean =>
    valueColumns.every((column) => Boolean(cells[column]) || (column === 0 && cells.length > 1));
  return (
    wordy.findLast((row) => covers(row) && row.cells.some(isWanted)) ??
    wordy.slice(-1).find((row) => row.cells.some(isWanted)) ??
    wordy.findLast(covers)
  );
}

/** NumPy and MATLAB put a comment sign in front of the header, and PhysioNet single quotes around each name. */
function namesIn({ line }: Row, separator: Separator | undefined): string[] {
  const names = splitCells(line.text.replace(/^\s*[#%] +/, ''), separator);
  return names.map((name) => name.replace(/^'(.*)'$/, '$1'));
}
