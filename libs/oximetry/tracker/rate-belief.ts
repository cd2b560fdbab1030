import { BPM_PER_BIN, HIGHEST_BIN, LOWEST_BIN, type Spectrum } from './spectrum.js';

/** The chance, each second, that the pulse moves up a bin, or down, and that it jumps anywhere. */
const DRIFT_CHANCE = 0.25;
const JUMP_CHANCE = 1e-5;
/** A pulse can hide under an artefact, so no rate is ever ruled out. */
const SALIENCE_FLOOR = 0.35;
/** Sound beats outvote the best spectral line by this much, over this many bins around their rate. */
const BEAT_VOTE = 5;
const VOTE_BINS = 4;

/** How likely each pulse rate is, given all the seconds so far: the forward pass of a hidden Markov model. */
export class RateBelief {
  likeliestBin = LOWEST_BIN;
  private readonly chance = new Float64Array(HIGHEST_BIN + 2);

  forget(): void {
    this.chance.fill(0);
  }

  /** `beatWeight`, from 0 to 1, is how much say the beats' own rate has. */
  update({ salience }: Spectrum, beatBpm: number, beatWeight: number): void {
    const { chance } = this;
    const beatBin = beatBpm / BPM_PER_BIN;
    let below = 0;
    let total = 0;
    for (let bin = LOWEST_BIN; bin <= HIGHEST_BIN; bin++) {
      const own = chance[bin]!;
      const prior =
        own + DRIFT_CHANCE * (below + chance[bin + 1]! - 2 * own) + JUMP_CHANCE / (HIGHEST_BIN - LOWEST_BIN);
      const nearness = 1 - Math.abs(bin - beatBin) / VOTE_BINS;
      const vote = nearness > 0 ? BEAT_VOTE * beatWeight * nearness : 0;
      total += chance[bin] = prior * (SALIENCE_FLOOR + salience[bin]! + vote);
      below = own;
    }
    let best = LOWEST_BIN;
    for (let bin = LOWEST_BIN; bin <= HIGHEST_BIN; bin++) {
      chance[bin]! /= total;
      if (chance[bin]! > chance[best]!) best = bin;
    }
    this.likeliestBin = best;
  }
}
