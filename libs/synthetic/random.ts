/** A small seeded generator: a Weyl sequence through the MurmurHash3 finaliser. Not for secrets. */
export class SeededRandom {
  private state: number;

  constructor(seed: number) {
    // Mixed first, so that neighbouring seeds do not give shifted copies of one sequence.
    this.state = mix(seed | 0);
  }

  /** Uniform in [0, 1). */
  next(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    return (mix(this.state) >>> 0) / 2 ** 32;
  }

  between(low: number, high: number): number {
    return low + (high - low) * this.next();
  }

  /** Mean 0, deviation 1. A sum of three uniforms: bell-shaped, cheap, and never beyond 3. */
  normal(): number {
    return 2 * (this.next() + this.next() + this.next()) - 3;
  }
}

function mix(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}
