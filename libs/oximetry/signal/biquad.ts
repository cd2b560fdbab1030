export interface BiquadShape {
  b0: number;
  b1: number;
  b2: number;
  a1: number;
  a2: number;
}

/** Second-order Butterworth, by the bilinear transform. */
export function butterworth(kind: 'low-pass' | 'high-pass', cornerHz: number, rateHz: number): BiquadShape {
  const k = Math.tan((Math.PI * cornerHz) / rateHz);
  const scale = 1 / (1 + Math.SQRT2 * k + k * k);
  const b0 = kind === 'low-pass' ? k * k * scale : scale;
  const b1 = kind === 'low-pass' ? 2 * b0 : -2 * b0;
  return { b0, b1, b2: b0, a1: 2 * (k * k - 1) * scale, a2: (1 - Math.SQRT2 * k + k * k) * scale };
}

/** A streaming filter that starts as if its first input had always been there. */
export class Biquad {
  private isStarted = false;
  private first = 0;
  private second = 0;

  constructor(private readonly shape: BiquadShape) {}

  /** `output` may be `input`. */
  run(input: Float64Array, output: Float64Array, length: number): void {
    const { b0, b1, b2, a1, a2 } = this.shape;
    if (!this.isStarted && length > 0) {
      const x = input[0]!;
      const y = (x * (b0 + b1 + b2)) / (1 + a1 + a2);
      this.first = y - b0 * x;
      this.second = b2 * x - a2 * y;
      this.isStarted = true;
    }
    let { first, second } = this;
    for (let i = 0; i < length; i++) {
      const x = input[i]!;
      const y = b0 * x + first;
      first = b1 * x - a1 * y + second;
      second = b2 * x - a2 * y;
      output[i] = y;
    }
    this.first = first;
    this.second = second;
  }
}
