import { Injectable } from '@nestjs/common';
import { CONTEXT_MS } from '#libs/oximetry';
import type { ReceivedWindow } from '#libs/protocol';
import { within } from '#libs/runtime';
import { HistoryRepository, type WindowAnalysis } from '#libs/store';
import { Directory } from '../directory/directory.js';
import { DeviceStream } from './device-stream.js';

const IDLE_AFTER_MS = 120_000;
/** Past this many devices, further ones that nobody wears are analysed as history only. */
const MAX_STREAMS = 50_000;
const RESTORE_PATIENCE_MS = 1000;

/** The streams of all devices heard lately. */
@Injectable()
export class Streams {
  /** Least recently heard first. */
  private readonly streams = new Map<string, { stream: DeviceStream; heardAtMs: number }>();

  constructor(
    private readonly directory: Directory,
    private readonly history: HistoryRepository,
  ) {}

  /** Starts missing streams from the stored record, so that a restart leaves no warm-up on the screens. */
  async restore(deviceIds: Set<string>): Promise<void> {
    const missing = [...deviceIds].flatMap((id) =>
      this.streams.has(id) ? [] : (this.directory.device(id) ?? []),
    );
    if (missing.length === 0 || !this.directory.isCurrent) return;
    const loading = this.history.newestWindows(missing, CONTEXT_MS).catch(() => undefined);
    for (const [id, windows] of (await within(RESTORE_PATIENCE_MS, loading)) ?? []) {
      this.streams.set(id, { stream: new DeviceStream(windows), heardAtMs: Date.now() });
    }
  }

  /** See DeviceStream.add. */
  add(window: ReceivedWindow, nowMs: number): WindowAnalysis | undefined {
    const device = this.directory.device(window.device);
    const known = this.streams.get(window.device)?.stream;
    if (!known && this.streams.size >= MAX_STREAMS && !device?.assignments.length) return undefined;
    const stream = known ?? new DeviceStream();
    this.streams.delete(window.device);
    this.streams.set(window.device, { stream, heardAtMs: nowMs });
    return stream.add(window, device);
  }

  /** See DeviceStream.learn. */
  learn(window: ReceivedWindow, outcome: 'new' | 'name-reused'): void {
    this.streams.get(window.device)?.stream.learn(window, outcome);
  }

  hasTwoSources(device: string): boolean {
    return this.streams.get(device)?.stream.hasTwoSources ?? false;
  }

  forgetIdle(nowMs: number): void {
    for (const [id, { heardAtMs }] of this.streams) {
      if (nowMs - heardAtMs < IDLE_AFTER_MS) return;
      this.streams.delete(id);
    }
  }
}
