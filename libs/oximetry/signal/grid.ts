/** Every method and the pleth see the signal at this rate, whatever the device's. */
export const GRID_RATE_HZ = 50;

/** At most a second is fed at once, plus what a window that runs a little long adds. */
export const BLOCK_CELLS = 2 * GRID_RATE_HZ;

export class ChannelBlock {
  /** The light, in the device's own counts. */
  readonly level = new Float64Array(BLOCK_CELLS);
  /** The change since the cell before, with steps in gain left out. Lags `level` by three cells. */
  readonly rise = new Float64Array(BLOCK_CELLS);
}

/** Samples on the grid. They move in blocks because a call per sample would box each number. */
export class Block {
  readonly ir = new ChannelBlock();
  /** Meaningless for a device with one channel. */
  readonly red = new ChannelBlock();
  length = 0;
}
