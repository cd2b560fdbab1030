import type { Line } from './lines.js';

/** How a text file's lines become cells, as worked out from its head. */
export interface Layout {
  kind: 'table' | 'labelled log';
  /** Empty strings where the file names no column. */
  names: string[];
  /** The row under the header that gives units, if there is one. */
  units: string[];
  /** The lines above the header. */
  preamble: string[];
  /** The number of the first line that should hold samples. */
  firstLine: number;
  /** The head's rows of data. */
  sample: { cells: string[]; line: Line }[];
  /** A labelled log leaves holes for the labels that are not on the line. */
  cellsOf(text: string): (string | undefined)[];
  /** Why these cells cannot be one row of the table, if they cannot. */
  misfit(cells: (string | undefined)[]): string | undefined;
}
