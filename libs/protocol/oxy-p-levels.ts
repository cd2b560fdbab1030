import { median } from '#libs/statistics';

/** A sample line and when it arrived. A garbled line holds its place as NaN. */
export interface HeldLine {
  value: number;
  atMs: number;
}

export type OxyPMode = 'two-led' | 'one-led';

/** The firmware's own limit for "no finger". */
const FINGER_LEVEL = 21_845;
/** As a share of the brighter. In the published build's captures the channels are 8 to 24 % apart. */
const CLEAR_SEPARATION = 0.06;
const MIN_LEVEL_GAP = 20;
const ALTERNATION_FACTOR = 3;
/** Between the 50 lines a second of one LED and the 100 of two. */
const TWO_LED_LINES_PER_S = 75;
/** Faster than this, the lines came out of a buffer and their pace says nothing. */
const BUFFERED_LINES_PER_S = 130;

/** Garbled lines are left out. */
function knownMedian(values: number[]): number {
  return median(values.filter((value) => !Number.isNaN(value)));
}

function medianStep(lines: HeldLine[], lag: number): number {
  return knownMedian(lines.slice(lag).map((line, i) => Math.abs(line.value - lines[i]!.value)));
}

/** Whether odd and even lines sit at two levels, as they do with two LEDs. */
export function levelsAlternate(lines: HeldLine[]): boolean {
  return medianStep(lines, 1) > ALTERNATION_FACTOR * medianStep(lines, 2) + MIN_LEVEL_GAP;
}

/** The mode that the lines' pace points to; undefined when they were not read as they were printed. */
export function modeByPace(lines: HeldLine[]): OxyPMode | undefined {
  const linesPerS = (1000 * (lines.length - 1)) / (lines.at(-1)!.atMs - lines[0]!.atMs);
  if (!(linesPerS < BUFFERED_LINES_PER_S)) return undefined;
  return linesPerS > TWO_LED_LINES_PER_S ? 'two-led' : 'one-led';
}

/** The usual difference between each even value and the one after it. */
export function separationOf(values: number[]): number {
  const differences: number[] = [];
  for (let i = 1; i < values.length; i += 2) differences.push(values[i - 1]! - values[i]!);
  return knownMedian(differences);
}

/**
 * Whether the even values are the brighter, as infrared is through a finger at equal LED currents.
 * R is deliberately not used: choosing the order that gives the healthier R would hide a deep desaturation.
 * Undefined without a finger, or when the levels are too close to tell.
 */
export function firstIsBrighter(values: number[]): boolean | undefined {
  const separation = separationOf(values);
  const level = knownMedian(values.filter((_, i) => i % 2 === (separation > 0 ? 0 : 1)));
  return level >= FINGER_LEVEL && Math.abs(separation) >= CLEAR_SEPARATION * level
    ? separation > 0
    : undefined;
}
