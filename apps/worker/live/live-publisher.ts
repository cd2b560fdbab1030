import { Injectable } from '@nestjs/common';
import { assignmentOf } from '#libs/attribution';
import { BrokerClient } from '#libs/broker-client';
import {
  type DeviceNotice,
  LIVE_WITHIN_MS,
  type LiveReading,
  STALE_AFTER_MS,
  wardTopic,
  windowEndMs,
  type WorkerMessage,
} from '#libs/protocol';
import { CLOCK_AHEAD_MS } from '../analysis/device-stream.js';
import { Directory } from '../directory/directory.js';
import type { AnalysedWindow } from '../ingest/recorder.js';

/** Sends the readings that are current to the ward of their patient. */
@Injectable()
export class LivePublisher {
  private readonly pending = new Map<string, LiveReading[]>();
  /** For each worn device, how far behind the clock its newest window was when it came. */
  private readonly lags = new Map<string, { lagMs: number; heardAtMs: number }>();

  constructor(
    private readonly directory: Directory,
    private readonly broker: BrokerClient,
  ) {}

  /** Marks the readings that it takes as live. */
  offer(gateway: string, { window, readings }: AnalysedWindow, nowMs: number): void {
    const device = this.directory.device(window.device);
    if (!readings || !device?.assignments.length) return;
    this.lags.set(device.id, { lagMs: nowMs - windowEndMs(window), heardAtMs: nowMs });
    const assignment = assignmentOf(window, device);
    // The last seconds of an assignment that has ended are history, however fresh.
    if (!assignment || assignment.toMs <= nowMs) return;
    const ward = assignment.ward ?? this.directory.wardOf(gateway);
    if (ward === undefined) return;

    for (const attributed of readings) {
      const { timeMs, pleth = [], ...reading } = attributed.reading;
      if (timeMs < nowMs - LIVE_WITHIN_MS) continue;
      attributed.live = true;
      if (!this.pending.has(ward)) this.pending.set(ward, []);
      this.pending.get(ward)!.push({
        patient: assignment.patient,
        device: device.id,
        time: new Date(timeMs).toISOString(),
        ...reading,
        calibrated: attributed.profile.settings.calibration !== undefined,
        pleth,
      });
    }
  }

  flush(): void {
    for (const [ward, data] of this.pending) {
      this.broker.publish(wardTopic(ward), { event: 'readings', data } satisfies WorkerMessage);
    }
    this.pending.clear();
  }

  /** Keeps a wrong clock from hiding a patient with no word of why. */
  clockNotice(device: string, nowMs: number): DeviceNotice | undefined {
    const { lagMs = 0, heardAtMs = 0 } = this.lags.get(device) ?? {};
    if (nowMs - heardAtMs > STALE_AFTER_MS) return undefined;
    const seconds = Math.round(Math.abs(lagMs) / 1000);
    if (lagMs > LIVE_WITHIN_MS) return { device, kind: 'late', seconds };
    return -lagMs > CLOCK_AHEAD_MS ? { device, kind: 'clock-ahead', seconds } : undefined;
  }
}
