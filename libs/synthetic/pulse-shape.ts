const TABLE_POINTS = 256;

const bell = (phase: number, centre: number, width: number): number =>
  Math.exp(-0.5 * ((phase - centre) / width) ** 2);

/** A quick systolic rise, a run-off to nothing, and the reflected wave riding on the run-off. */
function volumeAt(phase: number): number {
  const rise = 1 - bell(phase, 0, 0.075);
  const runOff = Math.exp(-2.2 * phase) * (1 - phase ** 3);
  return rise * runOff + 0.12 * bell(phase, 0.47, 0.07);
}

const volumes = Float64Array.from({ length: TABLE_POINTS + 1 }, (_, i) => volumeAt(i / TABLE_POINTS));
const peak = Math.max(...volumes);

/** Arterial volume from 0 to 1 at a phase of the beat, which starts at 0 and is over at 1. */
export function pulseShape(phase: number): number {
  if (phase >= 1) return 0;
  const position = phase * TABLE_POINTS;
  const index = Math.floor(position);
  return (volumes[index]! + (position - index) * (volumes[index + 1]! - volumes[index]!)) / peak;
}
