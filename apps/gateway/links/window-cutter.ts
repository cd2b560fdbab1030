import type { LedOrder, SampleWindow } from '#libs/protocol';
import { leastDelayed, RateTracker } from './rate-tracker.js';

export interface ArrivedSample {
  ir: number;
  red: number | undefined;
  /** On the steady clock. */
  atMs: number;
  order: LedOrder;
}

/** `t` is on the steady clock. */
export type CutWindow = Omit<SampleWindow, 'device' | 'boot' | 'seq'>;

/** Samples that stay later than this have a gap before them. A shorter loss cannot be told from jitter. */
const GAP_MS = 200;
/** Delayed samples catch up within this time; those after a loss never do. */
const CATCH_UP_MS = 1000;
const CATCHING_UP_PACE = 2.5;
/** The wait in the device's FIFO and the serial adapter. */
const JITTER_MS = 60;
/** The most by which one window's start is moved toward the arrival times. */
const MAX_SLEW_MS = 40;
const FIRST_LOOK_MS = 1700;
/** What comes this soon after a pause was waiting in a buffer. */
const BUFFERED_MS = 250;
/** No sample for this long is a pause, and the rate is not measured across one. */
const PAUSE_MS = 150;
const SILENCE_MS = 2000;
const MAX_PENDING = 5000;
/** A gap in every window means that the rate is wrong. */
const GAPS_BEFORE_NEW_LOOK = 3;

/** Cuts one-second windows from samples that carry no time, and works out when they were measured. */
export class WindowCutter {
  private pending: ArrivedSample[] = [];
  /** When the first pending sample was measured; undefined until a run has been placed in time. */
  private nextMs: number | undefined;
  private lastEndMs = -Infinity;
  private cutCount = 0;
  private followsGap = false;
  private isRateKnown = false;
  private hasRed: boolean | undefined;
  private gapsInARow = 0;
  private readonly rate: RateTracker;

  constructor(
    statedRateHz: number,
    private readonly emit: (window: CutWindow) => void,
  ) {
    this.rate = new RateTracker(statedRateHz);
  }

  get rateHz(): number {
    return Math.round(100_000 / this.rate.periodMs) / 100;
  }

  add(sample: ArrivedSample): void {
    if ((sample.red !== undefined) !== this.hasRed) {
      this.endRun({ forgetRate: true });
      this.hasRed = sample.red !== undefined;
    }
    this.pending.push(sample);
    this.cut(this.pending.length >= MAX_PENDING);
  }

  /** Call often: gives out what a device left behind when it fell silent. */
  tick(nowMs: number): void {
    if (nowMs - (this.pending.at(-1)?.atMs ?? nowMs) > SILENCE_MS) this.cut(true);
  }

  /** The next sample is known not to follow the last. */
  endRun({ forgetRate } = { forgetRate: false }): void {
    this.cut(true);
    this.nextMs = undefined;
    this.followsGap = this.cutCount > 0;
    this.rate.forgetAnchors();
    if (forgetRate) this.isRateKnown = false;
  }

  private get windowSize(): number {
    return Math.round(this.rateHz);
  }

  private cut(isFinal: boolean): void {
    while (this.pending.length >= (isFinal ? 1 : this.windowSize)) {
      const arrivalsMs = this.pending.map((sample) => sample.atMs);
      if (this.nextMs === undefined && !this.placeRun(arrivalsMs, isFinal)) return;
      const size = Math.min(this.windowSize, arrivalsMs.length);
      if (size < this.windowSize && !isFinal) return;
      const { periodMs } = this.rate;
      const startMs = this.nextMs!;
      const lateness = (index: number): number => arrivalsMs[index]! - startMs - index * periodMs;

      const lastingLatenessMs = lateness(leastDelayed(arrivalsMs, periodMs, size - 1).index);
      if (lastingLatenessMs <= GAP_MS) {
        const anchor = leastDelayed(arrivalsMs, periodMs);
        const index = this.cutCount + anchor.index;
        this.give(size);
        if (size === this.windowSize) this.gapsInARow = 0;
        // A window out of a buffer says nothing of the device's pace.
        if (anchor.index >= 1.5 * size) continue;
        this.nextMs! += Math.max(-MAX_SLEW_MS, Math.min(MAX_SLEW_MS, lateness(anchor.index)));
        this.rate.add({ index, atMs: anchor.atMs });
      } else if (
        isFinal ||
        (arrivalsMs.at(-1)! - arrivalsMs[size - 1]! >= CATCH_UP_MS && !this.isCatchingUp(arrivalsMs))
      ) {
        // The loss follows the last punctual sample, and whatever a full FIFO then gave up in a burst.
        const firstLate = arrivalsMs.findLastIndex((_, i) => lateness(i) <= GAP_MS) + 1;
        const afterGap = arrivalsMs.findIndex(
          (_, i) => i >= firstLate && lateness(i) <= lastingLatenessMs + JITTER_MS,
        );
        this.giveUpToGap(afterGap);
      } else return;
    }
  }

  /** Whether samples still come faster than any sensor makes them, as from a buffer ahead of the serial line. */
  private isCatchingUp(arrivalsMs: number[]): boolean {
    const sinceMs = arrivalsMs.at(-1)! - CATCH_UP_MS / 2;
    const count = arrivalsMs.length - 1 - arrivalsMs.findLastIndex((atMs) => atMs <= sinceMs);
    return count * this.rate.periodMs > (CATCHING_UP_PACE * CATCH_UP_MS) / 2;
  }

  private giveUpToGap(count: number): void {
    for (let left = count; left > 0; left -= this.windowSize) this.give(Math.min(left, this.windowSize));
    this.nextMs = undefined;
    this.followsGap = true;
    this.rate.forgetAnchors();
    if (++this.gapsInARow >= GAPS_BEFORE_NEW_LOOK) this.isRateKnown = false;
  }

  /** False while too little has arrived to measure the rate. */
  private placeRun(arrivalsMs: number[], isFinal: boolean): boolean {
    if (!isFinal && this.isCatchingUp(arrivalsMs)) return false;
    if (!this.isRateKnown) {
      const lastPause = arrivalsMs.findLastIndex(
        (atMs, i) => i === 0 || atMs - arrivalsMs[i - 1]! > PAUSE_MS,
      );
      const steady = arrivalsMs.filter((atMs) => atMs > arrivalsMs[lastPause]! + BUFFERED_MS);
      const isEnough = steady.length > 0 && steady.at(-1)! - steady[0]! >= FIRST_LOOK_MS;
      // A link that delivers in slow bursts never shows an unbroken stretch; the tracker learns its rate later.
      if (!isEnough && !isFinal && arrivalsMs.at(-1)! - arrivalsMs[0]! < 3 * FIRST_LOOK_MS) return false;
      this.rate.takeFirstLook(isEnough ? steady : []);
      this.isRateKnown = isEnough || !isFinal;
      this.gapsInARow = 0;
    }
    const { index, atMs } = leastDelayed(arrivalsMs, this.rate.periodMs);
    this.nextMs = Math.max(this.lastEndMs, atMs - index * this.rate.periodMs);
    return true;
  }

  private give(count: number): void {
    const samples = this.pending.splice(0, count);
    const window: CutWindow = {
      t: Math.round(this.nextMs!),
      rateHz: this.rateHz,
      ir: Int32Array.from(samples, (it) => it.ir),
    };
    if (this.hasRed) window.red = Int32Array.from(samples, (it) => it.red!);
    if (this.followsGap) window.gap = true;
    if (samples.some((it) => it.order === 'by-brightness')) window.orderInferred = true;
    this.followsGap = false;
    this.cutCount += count;
    this.lastEndMs = this.nextMs! += count * this.rate.periodMs;
    this.emit(window);
  }
}
