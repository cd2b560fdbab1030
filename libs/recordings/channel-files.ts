import { UserError } from '#libs/runtime';
import { ratesAgree } from './sample-rate.js';
import { type SampleSink, type SampleSource, surveyed } from './sample-source.js';

/** Lets one channel's samples be taken one by one. */
class ChannelQueue implements SampleSink {
  private samples: { value: number; lostMs: number | undefined }[] = [];
  private taken = 0;
  private lostMs: number | undefined;
  readonly steps: AsyncGenerator<void, void>;

  constructor(source: SampleSource) {
    this.steps = source.feed(this);
  }

  get length(): number {
    return this.samples.length - this.taken;
  }

  sample(value: number): void {
    this.samples.push({ value, lostMs: this.lostMs });
    this.lostMs = undefined;
  }

  gap(lostMs: number): void {
    this.lostMs = (this.lostMs ?? 0) + lostMs;
  }

  take(): ChannelQueue['samples'][number] {
    return this.samples[this.taken++]!;
  }

  /** False at the end of the file. */
  async fill(): Promise<boolean> {
    if (this.length === 0) [this.samples, this.taken] = [[], 0];
    while (this.length === 0 && !(await this.steps.next()).done);
    return this.length > 0;
  }
}

/** Pairs two one-channel files sample by sample. They must match, since a slip would spoil R unseen. */
export async function joinChannelFiles(
  ir: SampleSource,
  red: SampleSource,
  redPath: string,
): Promise<SampleSource> {
  if (ir.range.hasRed || red.range.hasRed)
    throw new UserError('--red-file needs two files of one channel each');
  if (!ratesAgree(ir.rateHz, red.rateHz))
    throw new UserError(`its rate is ${ir.rateHz} Hz and that of ${redPath} is ${red.rateHz} Hz`);
  if (ir.range.count !== red.range.count) {
    throw new UserError(
      `it has ${ir.range.count} samples and ${redPath} has ${red.range.count}, so they cannot be paired`,
    );
  }

  async function* feed(sink: SampleSink): AsyncGenerator<void> {
    const [irQueue, redQueue] = [new ChannelQueue(ir), new ChannelQueue(red)];
    try {
      while ((await irQueue.fill()) && (await redQueue.fill())) {
        for (let left = Math.min(irQueue.length, redQueue.length); left > 0; left--) {
          const [a, b] = [irQueue.take(), redQueue.take()];
          if ((a.lostMs === undefined) !== (b.lostMs === undefined))
            throw new UserError(`it and ${redPath} lack different samples, so they cannot be paired`);
          if (a.lostMs !== undefined) sink.gap(a.lostMs);
          sink.sample(a.value, b.value);
        }
        yield;
      }
    } finally {
      await Promise.all([irQueue.steps.return(), redQueue.steps.return()]);
    }
  }

  return {
    format: `${ir.format}, red from ${redPath}`,
    rateHz: ir.rateHz,
    range: await surveyed(feed),
    notes: [...ir.notes, ...red.notes.map((note) => `In ${redPath}: ${note}`)],
    feed,
  };
}
