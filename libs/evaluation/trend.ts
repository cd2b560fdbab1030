import type { Reason } from '#libs/oximetry';
import type { SecondReading } from './seconds.js';

export const MEASURES = ['pulseBpm', 'spo2', 'ratio', 'perfusionIndex'] as const;
export type Measure = (typeof MEASURES)[number];

export class Spread {
  count = 0;
  min = Infinity;
  max = -Infinity;
  private sum = 0;

  add(value: number): void {
    this.count += 1;
    this.sum += value;
    this.min = Math.min(this.min, value);
    this.max = Math.max(this.max, value);
  }

  get mean(): number {
    return this.sum / this.count;
  }
}

const spreads = (): Record<Measure, Spread> => ({
  pulseBpm: new Spread(),
  spo2: new Spread(),
  ratio: new Spread(),
  perfusionIndex: new Spread(),
});

/** What the readings of a stretch of time add up to. Doubtful values are kept apart from good ones. */
export class Interval {
  readonly seconds = { good: 0, doubtful: 0, none: 0 };
  readonly good = spreads();
  readonly doubtful = spreads();
  private readonly reasons = new Map<Reason, number>();

  add(reading: SecondReading): void {
    const { quality, reason } = reading;
    this.seconds[quality] += 1;
    if (reason) this.reasons.set(reason, this.secondsWith(reason) + 1);
    for (const measure of MEASURES) {
      const value = reading[measure];
      if (value !== null) this[quality === 'good' ? 'good' : 'doubtful'][measure].add(value);
    }
  }

  get totalSeconds(): number {
    return this.seconds.good + this.seconds.doubtful + this.seconds.none;
  }

  secondsWith(reason: Reason): number {
    return this.reasons.get(reason) ?? 0;
  }

  /** The commonest first. */
  get reasonCounts(): [Reason, number][] {
    return [...this.reasons].sort((a, b) => b[1] - a[1]);
  }
}

/** A recording's readings in intervals of `stepS`, so that its size does not grow with the recording. */
export class Trend {
  /** An interval without signal is a hole. */
  readonly intervals: (Interval | undefined)[] = [];

  constructor(readonly stepS: number) {}

  add(reading: SecondReading): void {
    (this.intervals[Math.floor((reading.second - 1) / this.stepS)] ??= new Interval()).add(reading);
  }
}
