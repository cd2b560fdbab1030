import { clockOf, roundStepS } from '../seconds.js';

export const COLOURS = {
  good: '#1565c0',
  doubtful: '#e07b00',
  none: '#c9ced6',
  reference: '#20262e',
  faint: '#5b6572',
  grid: '#e6e9ed',
} as const;

export interface Axis {
  min: number;
  max: number;
  ticks: { value: number; label: string }[];
}

/** A point whose `y` is NaN breaks a line. */
export type Point = readonly [x: number, y: number];

const MARGIN = { left: 44, right: 28, top: 28, bottom: 42 };
const TICK_COUNT = 5;

export const escaped = (text: string): string =>
  text.replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** Round limits around all the finite `values`, at least `minSpan` apart and not above `ceiling`. */
export function valueAxis(values: number[], minSpan: number, ceiling = Infinity): Axis {
  const finite = values.filter(Number.isFinite);
  const low = finite.reduce((a, b) => Math.min(a, b), finite[0] ?? 0);
  const high = finite.reduce((a, b) => Math.max(a, b), low);
  const span = Math.max(minSpan, high - low);
  const top = Math.max(high, Math.min(ceiling, (low + high + span) / 2));
  const magnitude = 10 ** Math.floor(Math.log10(span / TICK_COUNT));
  const step = magnitude * [1, 2, 5, 10].find((factor) => factor * magnitude * (TICK_COUNT + 1) >= span)!;
  const [first, last] = [Math.floor((top - span) / step + 1e-9), Math.ceil(top / step - 1e-9)];
  const ticks = Array.from({ length: last - first + 1 }, (_, i) =>
    Number(((first + i) * step).toPrecision(12)),
  );
  return {
    min: ticks[0]!,
    max: ticks.at(-1)!,
    ticks: ticks.map((value) => ({ value, label: String(value) })),
  };
}

export function timeAxis(durationS: number): Axis {
  const step = roundStepS(durationS, 10);
  const values = Array.from({ length: Math.floor(durationS / step) + 1 }, (_, i) => i * step);
  return {
    min: 0,
    max: Math.max(1, durationS),
    ticks: values.map((value) => ({ value, label: clockOf(value) })),
  };
}

interface Frame {
  title: string;
  xLabel: string;
  width: number;
  height: number;
  x: Axis;
  y: Axis;
}

/** One pair of axes as SVG that needs no script, style sheet or font. */
export class Chart {
  private readonly marks: string[] = [];

  constructor(private readonly frame: Frame) {}

  line(points: Point[], colour: string, width = 1.6): this {
    let path = '';
    points.forEach(([x, y], i) => {
      if (Number.isNaN(y)) return;
      // The zero-length stroke shows a lone point as a dot.
      path += Number.isNaN(points[i - 1]?.[1] ?? NaN) ? `M${this.at(x, y)}h0` : `L${this.at(x, y)}`;
    });
    return this.stroke(path, colour, `stroke-width="${width}"`);
  }

  /** Vertical strokes, each from its low to its high. */
  ranges(ranges: (readonly [x: number, low: number, high: number])[], colour: string): this {
    const path = ranges.map(([x, low, high]) => `M${this.at(x, low)}L${this.at(x, high)}`).join('');
    return this.stroke(path, colour, 'stroke-opacity=".3"');
  }

  /** Dots that share a pixel are drawn once, which bounds the size of the picture. */
  dots(points: Point[], colour: string, size: number): this {
    const places = new Set(points.map(([x, y]) => `M${Math.round(this.px(x))} ${Math.round(this.py(y))}h0`));
    return this.stroke([...places].join(''), colour, `stroke-width="${size}" stroke-opacity=".75"`);
  }

  level(y: number, dashes: string): this {
    const { x } = this.frame;
    return this.stroke(
      `M${this.at(x.min, y)}L${this.at(x.max, y)}`,
      COLOURS.reference,
      `stroke-dasharray="${dashes}"`,
    );
  }

  /** Marks stretches of the x axis along the bottom. */
  strip(stretches: (readonly [from: number, to: number])[], colour: string): this {
    const y = this.frame.height - MARGIN.bottom + 2;
    const path = stretches
      .map(([from, to]) => `M${this.px(from)} ${y}H${this.px(to)}v5H${this.px(from)}z`)
      .join('');
    if (path) this.marks.push(`<path d="${path}" fill="${colour}"/>`);
    return this;
  }

  /** `top` places the chart inside a larger picture. */
  toSvg(top = 0): string {
    const { title, xLabel, width, height, x, y } = this.frame;
    const bottom = height - MARGIN.bottom;
    const grid = [
      ...x.ticks.map(({ value }) => `M${this.px(value)} ${MARGIN.top}V${bottom}`),
      ...y.ticks.map(({ value }) => `M${MARGIN.left} ${this.py(value)}H${width - MARGIN.right}`),
    ];
    return [
      `<svg y="${top}" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" aria-label="${escaped(title)}" font-family="system-ui,sans-serif" font-size="11" fill="${COLOURS.faint}">`,
      `<text x="${MARGIN.left}" y="16" font-size="13" font-weight="600" fill="${COLOURS.reference}">${escaped(title)}</text>`,
      `<path d="${grid.join('')}" stroke="${COLOURS.grid}"/>`,
      ...x.ticks.map(
        ({ value, label }) =>
          `<text x="${this.px(value)}" y="${bottom + 19}" text-anchor="middle">${label}</text>`,
      ),
      ...y.ticks.map(
        ({ value, label }) =>
          `<text x="${MARGIN.left - 6}" y="${this.py(value) + 4}" text-anchor="end">${label}</text>`,
      ),
      `<text x="${(width + MARGIN.left - MARGIN.right) / 2}" y="${height - 6}" text-anchor="middle">${escaped(xLabel)}</text>`,
      ...this.marks,
      '</svg>',
    ].join('');
  }

  private stroke(path: string, colour: string, attributes: string): this {
    const style = `fill="none" stroke="${colour}" stroke-linecap="round" stroke-linejoin="round" ${attributes}`;
    if (path) this.marks.push(`<path d="${path}" ${style}/>`);
    return this;
  }

  private px(value: number): number {
    const { x, width } = this.frame;
    return placeOn(x, value, MARGIN.left, width - MARGIN.right);
  }

  private py(value: number): number {
    const { y, height } = this.frame;
    return placeOn(y, value, height - MARGIN.bottom, MARGIN.top);
  }

  private at(x: number, y: number): string {
    return `${this.px(x)} ${this.py(y)}`;
  }
}

const placeOn = ({ min, max }: Axis, value: number, from: number, to: number): number =>
  Math.round(10 * (from + ((to - from) * (value - min)) / (max - min))) / 10;
