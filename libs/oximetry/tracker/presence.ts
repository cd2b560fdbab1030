/** What three signs of a pulse come to in noise and random movement: their mean, and their spread. */
const CHANCE_LIKENESS = { mean: 0.75, spread: 0.06 };
const CHANCE_SKEWNESS = { mean: 0, spread: 0.2 };
const CHANCE_LINE_SHARE = { mean: 0.2, spread: 0.08 };
/** A slower line has few cycles in the history, and drift draws such lines easily. */
const FULL_LINE_BPM = 80;
/** But drift does not hold a line this pure, this steady and this long, as a slow and smooth pulse does. */
const STEADY_LINE = { share: 0.8, wanderBpm: 1, seconds: 6 };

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

function evidenceOf(signs: Signs, isLineSteady: boolean): number {
  const lineWeight = isLineSteady ? 1 : Math.min(1, signs.lineBpm / FULL_LINE_BPM);
  return (
    spreadsAbove(CHANCE_LIKENESS, signs.meanLikeness) +
    spreadsAbove(CHANCE_SKEWNESS, signs.skewness) +
    spreadsAbove(CHANCE_LINE_SHARE, signs.lineShare * lineWeight)
  );
}

/** Whether there is a pulse at all: a cumulative-sum test with hysteresis, since any spectrum has a peak. */
export class Presence {
  hasPulse = false;
  private trustS = 0;
  private readonly line = { bpm: NaN, steadyS: 0 };

  confirm(): void {
    this.hasPulse = true;
    this.trustS = FULL_TRUST_S;
  }

  deny(): void {
    this.hasPulse = false;
    this.trustS = 0;
  }

  /** Once a second. Chance does better in a history that is still short, so its `fullness` scales the evidence. */
  weigh(signs: Signs, fullness: number): void {
    const { line } = this;
    const holds =
      signs.lineShare > STEADY_LINE.share && Math.abs(signs.lineBpm - line.bpm) < STEADY_LINE.wanderBpm;
    line.steadyS = holds ? line.steadyS + 1 : 0;
    if (!holds) line.bpm = signs.lineBpm;
    const evidence = fullness * evidenceOf(signs, line.steadyS >= STEADY_LINE.seconds);
    this.trustS += this.hasPulse
      ? evidence / KEEPING_EVIDENCE - 1
      : FINDING_GAIN_S * (evidence / FINDING_EVIDENCE - 1);
    if (this.trustS >= FULL_TRUST_S) this.confirm();
    if (this.trustS <= 0) this.deny();
  }
}
