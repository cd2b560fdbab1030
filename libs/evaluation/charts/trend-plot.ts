import type { Interval, Measure, Trend } from '../trend.js';
import { Chart, COLOURS, escaped, type Point, timeAxis, valueAxis } from './chart.js';

const PANELS = {
  pulseBpm: { title: 'Pulse, bpm', minSpan: 20, ceiling: Infinity },
  spo2: { title: 'SpO2, %', minSpan: 10, ceiling: 100 },
  perfusionIndex: { title: 'Perfusion index, %', minSpan: 0.1, ceiling: Infinity },
} satisfies Partial<Record<Measure, object>>;
export type PlottedMeasure = keyof typeof PANELS;

const WIDTH = 1000;
const PANEL_HEIGHT = 210;
const HEADING_HEIGHT = 58;
/** About one for each pixel. */
export const PLOT_INTERVALS = 1000;

const hasValue = (interval: Interval | undefined, measure: Measure): boolean =>
  interval !== undefined && interval.good[measure].count + interval.doubtful[measure].count > 0;

/** One measure over time: each interval's mean as a line, and its extremes behind it so that no dip is hidden. */
export function trendChart(
  trend: Trend,
  measure: PlottedMeasure,
  durationS: number,
  reference: Point[] = [],
): Chart {
  const { stepS } = trend;
  const intervals = Array.from(trend.intervals);
  const timeOf = (i: number): number => Math.min(durationS, i * stepS + (stepS + 1) / 2);
  const rangesOf = (quality: 'good' | 'doubtful'): [number, number, number][] =>
    intervals.flatMap((interval, i) => {
      const spread = interval?.[quality][measure];
      return spread?.count ? [[timeOf(i), spread.min, spread.max]] : [];
    });
  const values = [...rangesOf('good'), ...rangesOf('doubtful')].flatMap(([, min, max]) => [min, max]);
  const { title, minSpan, ceiling } = PANELS[measure];
  const y = valueAxis([...values, ...reference.map(([, value]) => value)], minSpan, ceiling);
  const chart = new Chart({
    title,
    xLabel: '',
    width: WIDTH,
    height: PANEL_HEIGHT,
    x: timeAxis(durationS),
    y,
  });

  const empty = intervals.flatMap((interval, i) =>
    hasValue(interval, measure) ? [] : [[i * stepS, Math.min(durationS, (i + 1) * stepS)] as const],
  );
  chart.strip(empty, COLOURS.none).line(reference, COLOURS.reference, 1);
  for (const quality of ['doubtful', 'good'] as const) {
    if (stepS > 1) chart.ranges(rangesOf(quality), COLOURS[quality]);
    chart.line(
      intervals.map((interval, i) => [timeOf(i), interval?.[quality][measure].mean ?? NaN]),
      COLOURS[quality],
      1.8,
    );
  }
  return chart;
}

/** A whole SVG file with a panel for each measure that has values. */
export function trendPlot(trend: Trend, durationS: number, title: string, subtitle: string): string {
  const measures = (Object.keys(PANELS) as PlottedMeasure[]).filter(
    (measure) => measure === 'pulseBpm' || trend.intervals.some((interval) => hasValue(interval, measure)),
  );
  const height = HEADING_HEIGHT + measures.length * PANEL_HEIGHT;
  const key = (
    [
      ['good', 'good'],
      ['doubtful', 'doubtful'],
      ['none', 'no value'],
    ] as const
  ).map(([colour, label]) => `<tspan dx="12" fill="${COLOURS[colour]}">■</tspan> ${label}`);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" font-family="system-ui,sans-serif" font-size="12" fill="${COLOURS.faint}">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    `<text x="44" y="26" font-size="17" font-weight="600" fill="${COLOURS.reference}">${escaped(title)}</text>`,
    `<text x="44" y="45">${escaped(subtitle)}</text>`,
    `<text x="${WIDTH - 28}" y="45" text-anchor="end">${key.join('')}</text>`,
    ...measures.map((measure, i) =>
      trendChart(trend, measure, durationS).toSvg(HEADING_HEIGHT + i * PANEL_HEIGHT),
    ),
    '</svg>\n',
  ].join('\n');
}
