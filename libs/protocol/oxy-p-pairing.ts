import type { HeldLine } from './oxy-p-levels.js';

/** Below this difference between the channels, a swap cannot be told from noise. */
const MIN_SEPARATION = 200;
const NEAR_FRACTION = 1 / 8;

export type PairingStep = { kind: 'pair'; first: number; second: number; atMs: number } | { kind: 'lost' };

/** Joins lines into LED1, LED2 pairs, and finds its step again when a line goes missing. */
export class OxyPPairing {
  private lines: HeldLine[] = [];
  private lastFirst = NaN;
  private lastSecond = NaN;

  *push(line: HeldLine): Generator<PairingStep> {
    this.lines.push(line);
    while (this.lines.length >= 2) {
      const [a, b, c] = this.lines as [HeldLine, HeldLine, HeldLine?];
      const twoFirsts = this.near(a, this.lastFirst) && this.near(b, this.lastFirst);
      // Only the next line tells a lost LED2 line from a spike in it.
      if (twoFirsts && !c) return;
      const slipped = twoFirsts
        ? this.near(c!, this.lastSecond)
        : this.near(b, this.lastFirst) && (this.near(a, this.lastSecond) || Number.isNaN(a.value));
      this.lines.splice(0, slipped ? 1 : 2);
      if (slipped || Number.isNaN(a.value + b.value)) {
        yield { kind: 'lost' };
        continue;
      }
      this.lastFirst = a.value;
      this.lastSecond = b.value;
      yield { kind: 'pair', first: a.value, second: b.value, atMs: b.atMs };
    }
  }

  /** Whether the next line will be taken as LED1. */
  get expectsFirst(): boolean {
    return this.lines.length % 2 === 0;
  }

  private near(line: HeldLine, level: number): boolean {
    const separation = Math.abs(this.lastFirst - this.lastSecond);
    return separation >= MIN_SEPARATION && Math.abs(line.value - level) < separation * NEAR_FRACTION;
  }
}
