/** What three signs of a pulse come to in noise and random movement: their mean, and their spread. */
const CHANCE_LIKENESS = { mean: 0.75, spread: 0.06 };
const CHANCE_SKEWNESS = { mean: 0, spread: 0.2 };
const CHANCE_LINE_SHARE = { mean: 0.2, spread: 0.08 };
/** A slower line has few cycles in the history, and drift draws such lines easily. */
const FULL_LINE_BPM = 80;

/** In spreads, summed over the signs: what it takes to find a pulse, and to keep one. */
const FINDING_EVIDENCE = 4.5;
const KEEPING_EVIDENCE = 3.5;
/** How long a pulse outlasts a signal that is no better than chance. */
const FULL_TRUST_S = 8;
/** Twice the finding evidence for two seconds finds a pulse. */
const FINDING_GAIN_S = FULL_TRUST_S / 2;

export interface Signs {
  meanLikeness: number;
  skewness: number;
  lineShare: number;
  lineBpm: number;
}

/** One sign can be spoilt while the others hold, so it never counts against them by more than a spread. */
const spreadsAbove = (chance: { mean: number; spread: number }, value: number): number =>
  Math.max(-1, (value - chance.mean) / chance.spread);

export function evidenceOf(signs: Signs): number {
  return (
    spreadsAbove(CHANCE_LIKENESS, signs.meanLikeness) +
    spreadsAbove(CHANCE_SKEWNESS, signs.skewness) +
    spreadsAbove(CHANCE_LINE_SHARE, signs.lineShare * Math.min(1, signs.lineBpm / FULL_LINE_BPM))
  );
}

/** Whether there is a pulse at all: a cumulative-sum test with hysteresis, since any spectrum has a peak. */
export class Presence {
  hasPulse = false;
  private trustS = 0;

  confirm(): void {
    this.hasPulse = true;
    this.trustS = FULL_TRUST_S;
  }

  deny(): void {
    this.hasPulse = false;
    this.trustS = 0;
  }

  /** Once a second. */
  weigh(evidence: number): void {
    this.trustS += this.hasPulse
      ? evidence / KEEPING_EVIDENCE - 1
      : FINDING_GAIN_S * (evidence / FINDING_EVIDENCE - 1);
    if (this.trustS >= FULL_TRUST_S) this.confirm();
    if (this.trustS <= 0) this.deny();
  }
}
