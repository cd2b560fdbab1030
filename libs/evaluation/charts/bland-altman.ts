import type { Agreement } from '../scoring/figures.js';
import type { Comparison } from '../scoring/protocol.js';
import { Chart, COLOURS, type Point, valueAxis } from './chart.js';

const SIZE = { width: 490, height: 320 };
const MIN_SPAN = 10;
const CROWDED_POINTS = 1000;

/** Each answered window's error against the mean of the two values. No outlier is cropped. */
export function blandAltmanChart(
  answered: Comparison[],
  agreement: Agreement,
  name: string,
  unit: string,
): Chart {
  const pointOf = ({ value, reference }: Comparison): Point => [(value + reference) / 2, value - reference];
  const points = answered.map(pointOf);
  const dotSize = points.length > CROWDED_POINTS ? 3 : 4;
  const { bias, lower, upper } = agreement;
  return new Chart({
    ...SIZE,
    title: `${name}: reading − reference, ${unit}`,
    xLabel: `Mean of reading and reference, ${unit}`,
    x: valueAxis(
      points.map(([x]) => x),
      MIN_SPAN,
    ),
    y: valueAxis([...points.map(([, y]) => y), lower, upper, 0], MIN_SPAN),
  })
    .dots(answered.filter(({ isGood }) => !isGood).map(pointOf), COLOURS.doubtful, dotSize)
    .dots(answered.filter(({ isGood }) => isGood).map(pointOf), COLOURS.good, dotSize)
    .level(bias, 'none')
    .level(lower, '4 4')
    .level(upper, '4 4');
}
