import { isUtf8 } from 'node:buffer';
import { stripVTControlCharacters, TextDecoder } from 'node:util';
import { UserError } from '#libs/runtime';
import type { InputFile } from '../input-file.js';

export interface Line {
  /** From 1, as an editor shows it. */
  number: number;
  text: string;
  /** The time that a serial monitor put in front of the line. */
  stamp?: string;
}

const HEAD_LINES = 3000;
const MAX_LINE_CHARS = 1024 * 1024;
/** A quoted cell may hold this many line breaks; beyond that the quote is taken as a stray one. */
const MAX_CELL_LINES = 10;
const OPEN_QUOTED_CELL = /(?:^|[,;\t|])"(?:[^"]|"")*$/;
/** `12:34:56.789 -> ` of the Arduino IDE, `12:34:56.789 > ` of PlatformIO, `[...] ` of minicom and others. */
const STAMP =
  /^(?:([\d/.T -]*\d:\d\d:\d\d[\d.,:]*)(?: -?>|(?=\s+[a-z]+ ?[:=[]))|\[([\d/.T -]*\d:\d\d:\d\d[\d.,:]*)\](?![,;])) ?/i;
const FOREIGN_FORMATS: [RegExp, string][] = [
  [/^PK[^\w\s]{2}/, 'a zip archive or a spreadsheet workbook; unpack it, or save the sheet as CSV'],
  [/^\xd0\xcf.\xe0/, 'an Excel workbook; save the sheet as CSV'],
  [/^MATLAB \d/, 'a MATLAB file; export it as CSV or, if it is a WFDB record, add its .hea file'],
  [/^(\xff\xfe\0\0|\0\0\xfe\xff)/, 'UTF-32 text; save it as UTF-8'],
  [/^%PDF/, 'a PDF document'],
  [/^\s*<(\?xml|!doctype|html)/i, 'an XML or HTML document; export the samples as CSV'],
  [/^\s*(\{\s*"|\[\s*[[{])/, 'JSON; export the samples as CSV'],
];
const MAX_CONTROL_SHARE = 0.05;

/** Digits and separators are the same in every 8-bit code page, so a wrong one can only garble a heading. */
function encodingOf(head: Buffer): string {
  if (head[0] === 0xff && head[1] === 0xfe) return 'utf-16le';
  if (head[0] === 0xfe && head[1] === 0xff) return 'utf-16be';
  const start = head.subarray(0, 1024);
  const [even, odd] = [0, 1].map(
    (parity) => start.filter((byte, i) => byte === 0 && i % 2 === parity).length,
  );
  if (Math.abs(even! - odd!) > start.length / 3) return odd! > even! ? 'utf-16le' : 'utf-16be';
  const wholeLines = head.subarray(0, Math.max(head.lastIndexOf('\n'), head.lastIndexOf('\r')) + 1);
  return isUtf8(wholeLines) ? 'utf-8' : 'windows-1252';
}

function decoderFor(file: InputFile, encoding = encodingOf(file.head)): TextDecoder {
  try {
    return new TextDecoder(encoding);
  } catch {
    throw new UserError(
      `--encoding ${encoding} is not known; try utf-8, utf-16le, windows-1251 or shift_jis`,
    );
  }
}

export function decodeHead(file: InputFile, encoding: string | undefined): string {
  return decoderFor(file, encoding).decode(file.head, { stream: true });
}

export async function* decodedChunks(file: InputFile, encoding: string | undefined): AsyncGenerator<string> {
  const decoder = decoderFor(file, encoding);
  for await (const chunk of file.chunks()) yield decoder.decode(chunk, { stream: true });
}

/** Cuts text into numbered lines at any kind of line end, and leaves out blank ones. */
class LineSplitter {
  private rest = '';
  private count = 0;

  push(text: string, isLast = false): Line[] {
    const whole = this.rest + text;
    // A carriage return at the very end may be half of a line end.
    const undecided = isLast ? '' : /\r{0,2}$/.exec(whole.slice(-2))![0];
    const texts = whole.slice(0, whole.length - undecided.length).split(/\r{0,2}\n|\r/);
    const unfinished = isLast ? '' : texts.pop()!;
    const mayHoldQuotes = whole.includes('"');
    const mayHoldStamps = whole.includes(':');
    const mayHoldColours = whole.includes('\x1b');
    const lines: Line[] = [];
    let at = 0;
    while (at < texts.length) {
      const span = mayHoldQuotes ? quotedSpan(texts, at) : 1;
      if (span === undefined && !isLast) break;
      const joined = span === undefined || span === 1 ? texts[at]! : texts.slice(at, at + span).join(' ');
      const line = { number: this.count + at + 1, text: joined, stamp: undefined };
      if (mayHoldColours) line.text = stripVTControlCharacters(line.text);
      if (mayHoldStamps) takeStamp(line);
      if (line.text.trim() !== '') lines.push(line);
      at += span ?? 1;
    }
    this.count += at;
    this.rest = [...texts.slice(at), unfinished].join('\n') + undecided;
    if (this.rest.length > MAX_LINE_CHARS)
      throw new UserError(`line ${this.count + 1} does not end; the file needs one sample on each line`);
    return lines;
  }
}

/** How many lines make up the row that starts at `at`; undefined when that depends on lines to come. */
function quotedSpan(texts: string[], at: number): number | undefined {
  let row = texts[at]!;
  for (let span = 1; span <= MAX_CELL_LINES; span++) {
    if (row.split('"').length % 2 === 1) return span;
    if (!OPEN_QUOTED_CELL.test(row)) return 1;
    if (at + span === texts.length) return undefined;
    row += ` ${texts[at + span]!}`;
  }
  return 1;
}

function takeStamp(line: Line): void {
  const match = STAMP.exec(line.text);
  if (!match) return;
  line.stamp = match[1] ?? match[2];
  line.text = line.text.slice(match[0].length);
}

export async function* lineBatches(file: InputFile, encoding: string | undefined): AsyncGenerator<Line[]> {
  const splitter = new LineSplitter();
  for await (const text of decodedChunks(file, encoding)) yield splitter.push(text);
  yield splitter.push('', true);
}

/** The whole lines of the file's head. Refuses what is not text, naming what it is where that is known. */
export function headLines(file: InputFile, encoding: string | undefined): Line[] {
  const start = file.head.toString('latin1', 0, 64);
  const foreign = FOREIGN_FORMATS.find(([signature]) => signature.test(start));
  if (foreign) throw new UserError(`this is ${foreign[1]}`);
  const text = decodeHead(file, encoding);
  if ((text.match(/[^\P{Cc}\s](?!\[)/gu)?.length ?? 0) > MAX_CONTROL_SHARE * text.length) {
    throw new UserError(
      'this is binary data of no known format; a WFDB .dat file needs its .hea file beside it, ' +
        'and a serial log the right baud rate',
    );
  }
  const lines = new LineSplitter().push(text, file.headIsWhole);
  if (lines.length > 0) return lines.slice(0, HEAD_LINES);
  throw new UserError(text.trim() === '' ? 'the file is empty' : 'the file needs one sample on each line');
}
