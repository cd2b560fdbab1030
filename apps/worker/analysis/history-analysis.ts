import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { analyseStored, LEAD_IN_MS } from '#libs/attribution';
import { CONTEXT_MS } from '#libs/oximetry';
import { windowEndMs } from '#libs/protocol';
import { Condition, Log, SerialTask } from '#libs/runtime';
import { type AnalysisJob, HistoryRepository } from '#libs/store';
import { Directory } from '../directory/directory.js';
import { Recorder } from '../ingest/recorder.js';

const POLL_MS = 250;
/** Analysed in one go, during which live values wait. */
const SLICE_WINDOWS = 600;

interface Span {
  device: string;
  fromMs: number;
  toMs: number;
  jobs: bigint[];
}

/** Joins a device's jobs that lie so close that they would read the same windows. */
function spansOf(jobs: AnalysisJob[]): Span[] {
  const spans: Span[] = [];
  for (const { id, device, fromMs, toMs } of jobs.toSorted(
    (a, b) => a.device.localeCompare(b.device) || a.fromMs - b.fromMs,
  )) {
    const last = spans.at(-1);
    if (last?.device === device && fromMs <= last.toMs + CONTEXT_MS) {
      last.toMs = Math.max(last.toMs, toMs);
      last.jobs.push(id);
    } else spans.push({ device, fromMs, toMs, jobs: [id] });
  }
  return spans;
}

/** Works off the stored jobs: computes readings for late windows and for backdated assignments. */
@Injectable()
export class HistoryAnalysis implements OnModuleInit, OnModuleDestroy {
  private readonly condition: Condition;
  private readonly task = new SerialTask(() => this.condition.watch(() => this.workOneRound()));
  private stopping = false;

  constructor(
    private readonly repository: HistoryRepository,
    private readonly directory: Directory,
    private readonly recorder: Recorder,
    log: Log,
  ) {
    this.condition = new Condition(log, {
      failed: 'Analysis of late windows is paused',
      recovered: 'Analysis of late windows goes on',
    });
  }

  onModuleInit(): void {
    this.task.repeatEvery(POLL_MS);
  }

  onModuleDestroy(): void {
    this.stopping = true;
    void this.task.stop();
  }

  catchUp(): Promise<void> {
    return this.task.run();
  }

  private async workOneRound(): Promise<void> {
    if (this.stopping) return;
    const jobs = await this.repository.jobs(this.directory.ownedWards);
    if (jobs.length === 0) return;
    // Whatever was analysed under the census before these jobs must be in the database before it is revised.
    await this.directory.sync();
    await this.recorder.flush();
    const failures: unknown[] = [];
    for (const span of spansOf(jobs)) await this.revise(span).catch((error: unknown) => failures.push(error));
    if (failures.length > 0) throw failures[0];
  }

  private async revise(span: Span): Promise<void> {
    if (this.stopping) return;
    const device = this.directory.device(span.device)!;
    const { fromMs } = span;
    const [leadIn, slice] = await Promise.all([
      this.repository.windows(device, fromMs - LEAD_IN_MS, fromMs, { last: SLICE_WINDOWS }),
      // The readings just after the span began without it, so they are done again too.
      this.repository.windows(device, fromMs, span.toMs + CONTEXT_MS, { first: SLICE_WINDOWS }),
    ]);
    const windows = [...leadIn, ...slice];
    const isPartial = slice.length === SLICE_WINDOWS;
    const toMs = isPartial
      ? Math.max(slice.at(-1)!.t, fromMs + 1)
      : Math.max(fromMs, ...windows.map(windowEndMs));
    await this.repository.revise({
      deviceKey: device.key,
      fromMs,
      toMs,
      readings: analyseStored(windows, () => device).filter(
        ({ reading }) => reading.timeMs > fromMs && reading.timeMs <= toMs,
      ),
      finishedJobs: span.jobs,
      rest: isPartial ? { fromMs: toMs, toMs: span.toMs } : undefined,
    });
    if (isPartial) void this.task.run();
  }
}
