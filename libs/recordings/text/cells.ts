import { parse } from 'csv-parse/sync';
import type { Separator, TextOptions } from '../recording.js';

const CHARACTERS: Record<Separator, string> = {
  tab: '\t',
  semicolon: ';',
  pipe: '|',
  comma: ',',
  space: ' ',
};
/** In this order, because a comma or a space may also stand inside a number or a date. */
const BY_PRECEDENCE: [Separator, RegExp][] = [
  ['semicolon', /;/],
  ['tab', /[^,]\t/],
  ['pipe', /\|/],
  ['space', /^-?\d+(,\d+)?( +-?\d+,\d+)+$/],
  ['comma', /,/],
  ['space', /\S +[-+.\d]/],
];
const PLAINLY_QUOTED = /^"[^"]*"$/;

/** The separator on most of the lines that hold digits; undefined for a single column. */
export function detectSeparator(texts: string[], options: TextOptions): Separator | undefined {
  if (options.separator) return options.separator;
  const bare = texts.filter((text) => /\d/.test(text)).map((text) => text.replace(/"[^"]*"/g, '0').trim());
  const isCommon = (pattern: RegExp): boolean =>
    bare.filter((text) => pattern.test(text)).length > bare.length / 2;
  const commasAreDecimal = options.decimalMark === 'comma' && !texts.some((text) => /",|,"/.test(text));
  return BY_PRECEDENCE.find(
    ([name, pattern]) => !(name === 'comma' && commasAreDecimal) && isCommon(pattern),
  )?.[0];
}

/** A line's cells, without their quotes and the space around them. */
export function splitCells(text: string, separator: Separator | undefined): string[] {
  if (!separator && !text.includes('"')) return [text.trim()];
  const isSpaced = separator === 'space';
  const delimiter = separator ? CHARACTERS[separator] : '\n';
  const cells = isSpaced ? text.trim().split(/[ \t]+/) : cutAt(text, delimiter);
  for (let i = 0; i < cells.length; i++) {
    const cell = cells[i]!.trim();
    if (cell.startsWith('"') && !PLAINLY_QUOTED.test(cell))
      return splitQuoted(isSpaced ? cells.join(' ') : text, delimiter) ?? cells;
    cells[i] = cell.startsWith('"') ? cell.slice(1, -1).trim() : cell;
  }
  return cells;
}

/** As `split`, which is markedly slower on millions of short lines. */
function cutAt(text: string, delimiter: string): string[] {
  const pieces: string[] = [];
  let from = 0;
  for (let at = text.indexOf(delimiter); at !== -1; at = text.indexOf(delimiter, from)) {
    pieces.push(text.slice(from, at));
    from = at + 1;
  }
  pieces.push(text.slice(from));
  return pieces;
}

/** A full parser is several times slower, so it is kept for lines with a separator or a quote inside quotes. */
function splitQuoted(text: string, delimiter: string): string[] | undefined {
  try {
    const options = { delimiter, record_delimiter: '\r', relax_quotes: true, trim: delimiter.trim() !== '' };
    return parse(text, options)[0]?.map((cell) => cell.trim());
  } catch {
    // An unclosed quote stays in its cell, and is reported if that cell is needed.
    return undefined;
  }
}
