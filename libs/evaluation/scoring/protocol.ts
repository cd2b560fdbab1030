import type { SecondReading } from '../seconds.js';
import { mean } from '../statistics.js';

export const PROTOCOL = { firstSecond: 10, everyS: 2, windowS: 8, closeBpm: 5, farBpm: 10 } as const;

export type ScoredMeasure = 'pulseBpm' | 'spo2';

export interface Reference {
  /** By second; NaN where there is no trusted value. */
  rows: Map<number, Record<ScoredMeasure, number>>;
  /** Each row already is the mean of the window that ends at its second. */
  isWindowed: boolean;
}

/** One recording, analyzed. Without a reference no pulse exists, and any value is an invented one. */
export interface Trial {
  name: string;
  durationS: number;
  readings: SecondReading[];
  reference: Reference | undefined;
}

export interface Comparison {
  second: number;
  reference: number;
  /** NaN for an empty or missing reading. */
  value: number;
  isGood: boolean;
}

/** The reference's mean over the window that ends at `second`; NaN if any of it is blank. */
export function referenceAt({ rows, isWindowed }: Reference, measure: ScoredMeasure, second: number): number {
  const length = isWindowed ? 1 : PROTOCOL.windowS;
  return mean(Array.from({ length }, (_, i) => rows.get(second - length + 1 + i)?.[measure] ?? NaN));
}

/** Every window that has a reference counts, whether or not the method answered. */
export function compare({ readings, reference, durationS }: Trial, measure: ScoredMeasure): Comparison[] {
  if (!reference) return [];
  const bySecond = new Map(readings.map((reading) => [reading.second, reading]));
  const comparisons: Comparison[] = [];
  for (let second: number = PROTOCOL.firstSecond; second <= durationS; second += PROTOCOL.everyS) {
    const truth = referenceAt(reference, measure, second);
    const reading = bySecond.get(second);
    if (Number.isNaN(truth)) continue;
    comparisons.push({
      second,
      reference: truth,
      value: reading?.[measure] ?? NaN,
      isGood: reading?.quality === 'good',
    });
  }
  return comparisons;
}
