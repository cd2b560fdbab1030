/** An en dash stands for a figure that does not exist. */
export const figure = (value: number | null | undefined, decimals: number): string =>
  typeof value === 'number' && Number.isFinite(value)
    ? value.toFixed(decimals).replace(/^-(?=[0.]+$)/, '')
    : '–';

function padded(rows: string[][], isText: (column: number) => boolean, minWidth = 0): string[][] {
  const widths = rows[0]!.map((_, column) => Math.max(minWidth, ...rows.map((row) => row[column]!.length)));
  return rows.map((row) =>
    row.map((cell, column) =>
      isText(column) ? cell.padEnd(widths[column]!) : cell.padStart(widths[column]!),
    ),
  );
}

/** Aligned columns: those in `textColumns` to the left, the others to the right. */
export function textTable(rows: string[][], textColumns: number[] = [0]): string {
  return padded(rows, (column) => textColumns.includes(column))
    .map((row) => `${row.join('  ').trimEnd()}\n`)
    .join('');
}

/** Padded as Prettier pads it, so that it can be pasted into a page. */
export function markdownTable(rows: string[][], textColumns: number[] = [0]): string {
  const isText = (column: number): boolean => textColumns.includes(column);
  const [header = [], ...body] = padded(
    rows.map((row) => row.map((cell) => cell.replaceAll('|', '\\|'))),
    isText,
    3,
  );
  const rule = header.map(({ length }, column) => '-'.repeat(length - 1) + (isText(column) ? '-' : ':'));
  return [header, rule, ...body].map((row) => `| ${row.join(' | ')} |\n`).join('');
}
