import type { Block } from './grid.js';

/** A sine's second difference outgrows its first above a sixth of the grid's rate, where a pulse has little. */
const FLICKER_ROUGHNESS = 1;
/** A lamp adds the same counts to both channels; sensor noise is as quick, but is each channel's own. */
const MAX_MISMATCH = 0.1;
/** A very fast pulse can pass both tests, but its edges lean one way. */
const MAX_SKEWNESS = 0.5;

/** Watches for quick ripple that both channels share. */
export class FlickerWatch {
  private lastIr = 0;
  private lastRed = 0;
  private riseEnergy = 0;
  private riseCubes = 0;
  private cells = 0;
  private bendEnergy = 0;
  private mismatchEnergy = 0;

  add({ ir, red, length }: Block): void {
    this.cells += length;
    for (let i = 0; i < length; i++) {
      const irBend = ir.rise[i]! - this.lastIr;
      const mismatch = irBend - (red.rise[i]! - this.lastRed);
      this.lastIr = ir.rise[i]!;
      this.lastRed = red.rise[i]!;
      this.riseEnergy += this.lastIr * this.lastIr;
      this.riseCubes += this.lastIr * this.lastIr * this.lastIr;
      this.bendEnergy += irBend * irBend;
      this.mismatchEnergy += mismatch * mismatch;
    }
  }

  /** Whether there was flicker since the last call. */
  take(): boolean {
    const isFlicker =
      this.cells * this.riseCubes ** 2 < MAX_SKEWNESS ** 2 * this.riseEnergy ** 3 &&
      this.bendEnergy > FLICKER_ROUGHNESS ** 2 * this.riseEnergy &&
      this.mismatchEnergy < MAX_MISMATCH ** 2 * this.bendEnergy;
    this.cells = this.riseCubes = this.riseEnergy = this.bendEnergy = this.mismatchEnergy = 0;
    return isFlicker;
  }
}
