/** Every method and the pleth see the signal at this rate, whatever the device's. */
export const GRID_RATE_HZ = 50;

/** Samples on the grid. They move in blocks because a call per sample would box each number. */
export interface Block {
  ir: Float64Array;
  red: Float64Array;
  length: number;
}

/** A sample this many usual steps away from both of its neighbours, on the same side, is a glitch. */
const SPIKE_STEPS = 8;
const USUAL_STEP_MEMORY_S = 0.5;

/** Brings one channel to the grid: drops one-sample spikes, then averages the joined-up samples over each cell. */
export class Resampler {
  private isStarted = false;
  private before = 0.5;
  private held = 0.5;
  private usualStep = 0.5;
  private stepsSeen = 0;
  private cellFilled = 0;
  private cellArea = 0;

  /** Writes the cells that samples `from` to `to` complete into `out`, and returns how many. */
  run(samples: ArrayLike<number>, from: number, to: number, rateHz: number, out: Float64Array): number {
    if (!this.isStarted && from < to) {
      this.before = this.held = samples[from]!;
      this.isStarted = true;
    }
    const cellsPerSample = GRID_RATE_HZ / rateHz;
    const memory = Math.ceil(USUAL_STEP_MEMORY_S * rateHz);
    let { before, held, usualStep, stepsSeen, cellFilled, cellArea } = this;
    let written = 0;
    for (let i = from; i < to; i++) {
      const after = samples[i]!;
      const standsOut = Math.max(held - Math.max(before, after), Math.min(before, after) - held);
      if (standsOut > SPIKE_STEPS * usualStep && standsOut > Math.abs(after - before))
        held = (before + after) / 2;
      if (stepsSeen < memory) stepsSeen++;
      usualStep += (Math.abs(after - before) / 2 - usualStep) / stepsSeen;

      const slope = (held - before) / cellsPerSample;
      let value = before;
      let left = cellsPerSample;
      while (cellFilled + left >= 1 - 1e-9) {
        const width = 1 - cellFilled;
        out[written++] = cellArea + width * (value + (slope * width) / 2);
        value += slope * width;
        left -= width;
        cellFilled = cellArea = 0;
      }
      cellArea += left * (value + (slope * left) / 2);
      cellFilled += left;
      before = held;
      held = after;
    }
    this.before = before;
    this.held = held;
    this.usualStep = usualStep;
    this.stepsSeen = stepsSeen;
    this.cellFilled = cellFilled;
    this.cellArea = cellArea;
    return written;
  }
}
