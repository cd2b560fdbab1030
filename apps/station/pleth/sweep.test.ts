import { Sweep, SWEEP_POINTS } from './sweep.js';

const SECOND = Array(50).fill(100);
const FRAME_MS = 20;

/** Points drawn in each tenth of a second, with seconds arriving as `arrivalMs` says. */
function play(sweep, seconds, arrivalMs = (second) => 1000 * second) {
  const drawn = Array(10 * seconds).fill(0);
  for (let nowMs = 0, next = 0; nowMs < 1000 * seconds; nowMs += FRAME_MS) {
    while (arrivalMs(next) <= nowMs) sweep.add(SECOND, 1000 * next++);
    const before = sweep.pen;
    sweep.advance(FRAME_MS);
    drawn[Math.floor(nowMs / 100)] += (sweep.pen - before + SWEEP_POINTS) % SWEEP_POINTS;
  }
  return drawn;
}

test('the pen moves evenly though seconds arrive whole and with jitter', () => {
  const sweep = new Sweep();
  const drawn = play(sweep, 60, (second) => 1000 * second + ((second * 7) % 4) * 80).slice(150);
  expect([Math.min(...drawn), Math.max(...drawn)]).toEqual([4, 6]);
  expect(sweep.points.filter(Number.isNaN)).toHaveLength(12);
});

test('when data stops, the old trace is wiped', () => {
  const sweep = new Sweep();
  play(sweep, 20, (second) => (second < 10 ? 1000 * second : Infinity));
  expect(sweep.points.every(Number.isNaN)).toBe(true);
});

test('a gap in time breaks the line', () => {
  const sweep = new Sweep();
  sweep.add(SECOND, 1000);
  sweep.add(SECOND, 4000);
  sweep.advance(5000);
  expect([...sweep.points.slice(50, 53)]).toEqual([100, NaN, 100]);
});

test('after a hidden tab, the trace starts again at the newest second', () => {
  const sweep = new Sweep();
  for (let second = 1; second <= 600; second++) sweep.add(Array(50).fill(second), 1000 * second);
  sweep.advance(100);
  expect(sweep.points[0]).toBeGreaterThanOrEqual(598);
});
