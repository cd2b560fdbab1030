import { Injectable } from '@nestjs/common';
import { Condition, Log, SerialTask } from '#libs/runtime';
import { IngestRepository, type WindowWrite, type WriteOutcome } from '#libs/store';
import { Directory } from '../directory/directory.js';

const MAX_WAITING_WINDOWS = 50_000;
const WINDOWS_PER_COMMIT = 2000;
/** A commit that takes this long is reported as paused recording. */
const STALLED_MS = 3000;
/** A failed write stays reported this long, if no later write shows that the trouble is over. */
const FAILURE_SHOWN_MS = 60_000;

export type AnalysedWindow = Omit<WindowWrite, 'deviceKey'>;

export interface Recording {
  gateway: string;
  windows: AnalysedWindow[];
}

interface Waiting extends Recording {
  settle(outcomes: WriteOutcome[] | undefined): void;
}

/** Commits windows, as many together as arrived during the last commit. */
@Injectable()
export class Recorder {
  private waiting: Waiting[] = [];
  private waitingWindows = 0;
  private writingSinceMs = Infinity;
  private failedAtMs = -Infinity;
  private readonly condition: Condition;
  private readonly task = new SerialTask(() => this.writeWaiting());

  constructor(
    private readonly repository: IngestRepository,
    private readonly directory: Directory,
    log: Log,
  ) {
    this.condition = new Condition(log, {
      failed: 'Recording is paused; gateways keep the windows',
      recovered: 'Recording goes on',
    });
  }

  isRecording(nowMs: number): boolean {
    const hasFailed = this.condition.isFailing && nowMs - this.failedAtMs < FAILURE_SHOWN_MS;
    return this.directory.isCurrent && !hasFailed && nowMs - this.writingSinceMs < STALLED_MS;
  }

  /** An outcome for each window once committed; undefined if they were not, and the sender must try again. */
  record(recording: Recording): Promise<WriteOutcome[] | undefined> {
    if (recording.windows.length === 0) return Promise.resolve([]);
    if (this.waitingWindows >= MAX_WAITING_WINDOWS) {
      this.fail('the database does not keep up');
      return Promise.resolve(undefined);
    }
    this.waitingWindows += recording.windows.length;
    return new Promise((settle) => {
      this.waiting.push({ ...recording, settle });
      void this.task.run();
    });
  }

  /** Waits for everything given so far. */
  flush(): Promise<void> {
    return this.task.run();
  }

  private async writeWaiting(): Promise<void> {
    const queue = this.waiting;
    this.waiting = [];
    while (queue.length > 0) {
      let windowCount = 0;
      const full = queue.findIndex(({ windows }) => (windowCount += windows.length) >= WINDOWS_PER_COMMIT);
      const group = queue.splice(0, full < 0 ? queue.length : full + 1);
      const outcomes = await this.commit(group);
      this.waitingWindows -= windowCount;
      for (const waiting of group) waiting.settle(outcomes?.splice(0, waiting.windows.length));
    }
  }

  private async commit(group: Recording[]): Promise<WriteOutcome[] | undefined> {
    this.writingSinceMs = Date.now();
    try {
      await this.directory.place(this.whereabouts(group));
      const outcomes = await this.repository.write(
        group.flatMap(({ windows }) =>
          windows.map((analysed) => ({
            ...analysed,
            deviceKey: this.directory.device(analysed.window.device)!.key,
          })),
        ),
      );
      this.condition.recover();
      return outcomes;
    } catch (error) {
      this.fail(error);
      return undefined;
    } finally {
      this.writingSinceMs = Infinity;
    }
  }

  /** Backlog from a device's former gateway does not move it back there. */
  private whereabouts(group: Recording[]): Map<string, string> {
    const gatewayByDevice = new Map<string, string>();
    for (const { gateway, windows } of group) {
      for (const { window, analysis } of windows) {
        if (analysis?.isNewest || !this.directory.device(window.device)?.gateway)
          gatewayByDevice.set(window.device, gateway);
      }
    }
    return gatewayByDevice;
  }

  private fail(cause: unknown): void {
    this.failedAtMs = Date.now();
    this.condition.fail(cause);
  }
}
