import { Injectable } from '@nestjs/common';
import { CLOCK_AHEAD_MS, lagMsOf } from '#libs/attribution';
import { type DeviceNotice, LIVE_WITHIN_MS, type ReceivedWindow, STALE_AFTER_MS } from '#libs/protocol';
import { Streams } from '../analysis/streams.js';
import { Directory } from '../directory/directory.js';

/** With this much lag, a value is too old to show before the next one comes. */
const LATE_MS = LIVE_WITHIN_MS - 2000;

/** Keeps a device whose windows do arrive from going dark with no word of why. */
@Injectable()
export class DeviceNotices {
  private readonly newest = new Map<string, { lagMs: number; atMs: number }>();
  private readonly refusedAtMs = new Map<string, number>();

  constructor(
    private readonly directory: Directory,
    private readonly streams: Streams,
  ) {}

  heard(window: ReceivedWindow): void {
    if (this.isWorn(window.device))
      this.newest.set(window.device, { lagMs: lagMsOf(window), atMs: window.receivedAtMs });
  }

  refused(device: string, nowMs: number): void {
    if (this.isWorn(device)) this.refusedAtMs.set(device, nowMs);
  }

  of(device: string, nowMs: number): DeviceNotice | undefined {
    if (this.streams.hasTwoSources(device)) return { device, kind: 'two-sources' };
    if (nowMs - (this.refusedAtMs.get(device) ?? 0) <= STALE_AFTER_MS) return { device, kind: 'refused' };
    const { lagMs = 0, atMs = 0 } = this.newest.get(device) ?? {};
    if (nowMs - atMs > STALE_AFTER_MS) return undefined;
    const seconds = Math.round(Math.abs(lagMs) / 1000);
    if (lagMs > LATE_MS) return { device, kind: 'late', seconds };
    return -lagMs > CLOCK_AHEAD_MS ? { device, kind: 'clock-ahead', seconds } : undefined;
  }

  private isWorn(device: string): boolean {
    return Boolean(this.directory.device(device)?.assignments.length);
  }
}
