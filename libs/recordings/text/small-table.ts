import { UserError } from '#libs/runtime';
import { type Column, columnsNamed, findColumn, labelOf } from '../channel-choice.js';
import { squashed } from '../column-names.js';
import { InputFile } from '../input-file.js';
import type { TextOptions } from '../recording.js';
import { headLines, lineBatches } from './lines.js';
import { detectDecimalMark, isMissing, parseNumber } from './numbers.js';
import { detectTable, isComment } from './table-layout.js';

const SUMMARY_LABEL = /^(total|sum|mean|average|median)s?:?$/i;

export interface SmallTable {
  /** Each row's line in the file. */
  lines: number[];
  has(field: string): boolean;
  /** NaN for a missing value; anything else that is not a number is an error. */
  numbers(field: string): number[];
  texts(field: string): string[];
}

export interface Field {
  /** Matches the heading in lower case, without spaces and punctuation. */
  heading: RegExp;
  /** The flag that names the column instead, and its value if it was given. */
  flag?: string;
  stated?: string;
}

/** Reads a whole table, such as reference values, into memory, in any spelling that recordings may have. */
export async function readSmallTable(
  path: string,
  fields: Record<string, Field>,
  options: TextOptions = {},
): Promise<SmallTable> {
  const file = await InputFile.open(path);
  const fits = ({ heading, stated }: Field, name: string): boolean =>
    stated === undefined ? heading.test(squashed(name)) : squashed(stated) === squashed(name);
  const layout = detectTable(headLines(file, options.encoding), options, (name) =>
    Object.values(fields).some((field) => fits(field, name)),
  );
  const columns = columnsNamed(layout.names);

  const rows: { line: number; cells: (string | undefined)[] }[] = [];
  for await (const lines of lineBatches(file, options.encoding)) {
    for (const { number, text } of lines) {
      const cells = layout.cellsOf(text);
      if (number < layout.firstLine || isComment(text) || !cells.some(Boolean)) continue;
      const misfit = layout.misfit(cells);
      if (misfit) throw new UserError(`line ${number}: ${misfit}`);
      if (cells.some((cell) => SUMMARY_LABEL.test(cell ?? '')))
        throw new UserError(`line ${number} sums up the rows above it; remove it`);
      rows.push({ line: number, cells });
    }
  }

  const matchesOf = (field: string): Column[] => columns.filter(({ name }) => fits(fields[field]!, name));
  const columnOf = (field: string): Column => {
    const { flag, stated } = fields[field]!;
    if (stated !== undefined) return findColumn(columns, stated, flag ?? field);
    const matches = matchesOf(field);
    if (matches.length === 1) return matches[0]!;
    const fault =
      matches.length === 0 ? `no column "${field}" among` : `several columns could be "${field}":`;
    const listed = (matches.length === 0 ? columns : matches).map(labelOf).join(', ');
    throw new UserError(`${fault} ${listed}${flag ? `; name it with ${flag}` : ''}`);
  };
  const texts = (field: string): string[] => {
    const { index } = columnOf(field);
    return rows.map(({ cells }) => cells[index] ?? '');
  };
  return {
    lines: rows.map(({ line }) => line),
    has: (field) => fields[field]!.stated !== undefined || matchesOf(field).length > 0,
    texts,
    numbers(field) {
      const cells = texts(field).map((cell) => cell.replace(/\s*%$/, ''));
      // These are rates, percentages and ratios, so `1.050` is never a thousand.
      const { mark } = detectDecimalMark(cells, options.decimalMark);
      return cells.map((cell, i) => {
        const value = parseNumber(cell, mark);
        if (!Number.isNaN(value) || isMissing(cell)) return value;
        throw new UserError(
          `line ${rows[i]!.line}: "${cell}" in ${labelOf(columnOf(field))} is not a number`,
        );
      });
    },
  };
}
