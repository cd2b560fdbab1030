import type { Layout } from './layout.js';
import type { Line } from './lines.js';

/** `IR=123`, `Red value: 123` and `IR[123]`. A value runs to the next separator, so `12x4` is not cut to 12. */
const PAIR =
  /(?<![\p{L}\d_])(\p{L}[\p{L}\d_]*(?: \p{L}[\p{L}\d_]*)?(?: ?\([^()]*\))?) ?(?:[:=]\s*|(\[))([-+]?\.?\d(?:[^\s,;|\]]|,(?=\d))*|nan\b)/giu;
/** A label on fewer lines than this share of the commonest label's is part of a message. */
const MIN_LABEL_SHARE = 0.2;

function pairsIn(text: string): [label: string, value: string][] {
  // SparkFun's examples print R[..] IR[..] G[..]; anywhere else an R may be the ratio.
  return [...text.matchAll(PAIR)].map(([, label, bracket, value]) => [
    bracket && label === 'R' ? 'Red' : label!,
    value!,
  ]);
}

/** A serial log whose values carry labels, on one line or on several. Undefined for any other text. */
export function detectLabelledLog(lines: Line[]): Layout | undefined {
  const withDigits = lines.filter(({ text }) => /\d/.test(text));
  const labelled = withDigits.filter(({ text }) => /[:=[]/.test(text) && pairsIn(text).length > 0);
  const startsWithNumber = labelled.filter(({ text }) =>
    /^\s*"?[-+]?\d[^\s,;]*[,;\t]\s*"?[-+]?\d/.test(text),
  );
  if (labelled.length - startsWithNumber.length <= withDigits.length / 2) return undefined;

  const counts = new Map<string, number>();
  for (const [label] of labelled.flatMap(({ text }) => pairsIn(text)))
    counts.set(label, (counts.get(label) ?? 0) + 1);
  const most = Math.max(...counts.values());
  const names = [...counts].filter(([, count]) => count >= MIN_LABEL_SHARE * most).map(([label]) => label);

  const cellsOf = (text: string): string[] => {
    const cells: string[] = [];
    for (const [label, value] of pairsIn(text)) {
      const column = names.indexOf(label);
      // Two lines run together; keeping both values makes the cell unreadable instead of losing one unseen.
      if (column !== -1) cells[column] = column in cells ? `${cells[column]!} & ${value}` : value;
    }
    return cells;
  };
  const sample = labelled
    .map((line) => ({ line, cells: cellsOf(line.text) }))
    .filter(({ cells }) => cells.length > 0);
  const firstLine = sample[0]!.line.number;
  return {
    kind: 'labelled log',
    names,
    units: [],
    preamble: lines.filter(({ number }) => number < firstLine).map(({ text }) => text),
    firstLine,
    sample,
    cellsOf,
    misfit: () => undefined,
  };
}
