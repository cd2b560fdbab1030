import { SeededRandom } from '#libs/synthetic';
import { patientLight, series } from '../../../test/support/recording-files.js';
import { allReadings } from '../seconds.js';
import { median } from '../statistics.js';
import { ratioOfClip } from './clip-ratio.js';

test.each([
  [50, 0.45],
  [75, 0.8],
  [160, 1.3],
])('measures a 4 s clip at %i bpm with R = %f, under drift larger than the pulse', (bpm, ratio) => {
  const beat = (i) => Math.sin((Math.PI * bpm * i) / 1920) + 0.4 * Math.sin((Math.PI * bpm * i) / 960 + 1);
  const light = (level, swing, drift) =>
    series(256, (i) => level * (1 + swing * beat(i) + drift * (i / 256 - 0.5)));
  const clip = ratioOfClip(light(80_000, 0.005, 0.04), light(30_000, 0.005 * ratio, -0.03), 64);
  expect(clip).toEqual({ ratio: expect.closeTo(ratio, 2), pulseBpm: expect.closeTo(bpm, -1) });
});

test.each([75, 97])(
  "agrees with the pipeline's R at %i percent, so that a fitted curve carries over",
  async (spo2) => {
    const { ir, red } = patientLight(20, { spo2 });
    const readings = await allReadings([{ t: 0, rateHz: 50, ir, red }], {});
    const streamed = median(readings.flatMap(({ ratio }) => ratio ?? []));
    expect(Math.abs(ratioOfClip(ir.slice(0, 250), red.slice(0, 250), 50).ratio - streamed)).toBeLessThan(
      0.02,
    );
  },
);

test('gives no R for noise, a flat line, filtered samples or a moment', () => {
  const random = new SeededRandom(1);
  const noise = () => series(250, () => 50_000 + 100 * random.normal());
  const { ir, red } = patientLight(5);
  expect(ratioOfClip(noise(), noise(), 50).fault).toContain('no clear pulse');
  expect(
    ratioOfClip(
      ir.map(() => 262_143),
      red.map(() => 262_143),
      50,
    ).fault,
  ).toContain('no clear pulse');
  expect(ratioOfClip(ir, noise(), 50).fault).toContain('do not pulse together');
  expect(
    ratioOfClip(
      ir.map((value) => value - ir[9]),
      red,
      50,
    ).fault,
  ).toContain('not raw light');
  expect(ratioOfClip(ir.slice(0, 100), red.slice(0, 100), 50).fault).toContain('lasts 2.0 s');
});
