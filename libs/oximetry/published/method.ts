import type { Curve } from '../curve.js';
import type { Block } from '../signal/grid.js';

export interface Estimate {
  pulseBpm: number;
  /** Not finite while the method has none. */
  ratio: number;
  /** The design shows this value only until it has a better one. */
  isProvisional?: boolean;
}

/** The arithmetic of one published design. It takes for granted that there is a pulse. */
export interface Estimator {
  add(block: Block, beatsRise: boolean): void;
  /** Once a second. Undefined until the design has gathered enough. */
  estimate(): Estimate | undefined;
}

export interface PublishedMethod {
  create(): Estimator;
  curve: Curve;
  /** The fastest pulse that the design can see. */
  maxPulseBpm: number;
}
