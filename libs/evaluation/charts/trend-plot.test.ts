import { Trend } from '../trend.js';
import { trendPlot } from './trend-plot.js';

test('a dip of one second in a day still sets the axis, and the picture stays small', () => {
  const trend = new Trend(87);
  for (let second = 1; second <= 86_400; second += 9)
    trend.add({
      second,
      pulseBpm: 70,
      spo2: second === 40_006 ? 61 : 97,
      ratio: 0.5,
      perfusionIndex: null,
      quality: 'good',
    });
  const svg = trendPlot(trend, 86_400, 'a <b>.csv', '');
  expect(svg).toMatch(/SpO2, %.*text-anchor="end">60</);
  expect(svg).not.toMatch(/NaN|Infinity|<b>|Perfusion/);
  expect(svg.length).toBeLessThan(150_000);
});
