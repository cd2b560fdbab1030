import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Condition, Log } from '#libs/runtime';
import { GatewayRepository } from '#libs/store';

/** Less than this may be an ordinary correction, or the difference between two machines. */
const TOLERANCE_MS = 60_000;

export const CLOCK_IS_BEHIND =
  "the service's clock is behind its own record; set the time, or restart it with --accept-clock";

/** A class, so that it can be injected. */
export abstract class ClockSettings {
  /** The clock is right, though the record holds later times. */
  abstract acceptClock: boolean;
}

/** Notices a clock that has gone back. Gateways that followed it would date today's samples into an earlier patient's time. */
@Injectable()
export class ServiceClock implements OnModuleInit {
  private latestMs = 0;
  private readonly condition: Condition;

  constructor(
    private readonly gateways: GatewayRepository,
    private readonly settings: ClockSettings,
    log: Log,
  ) {
    this.condition = new Condition(log, {
      failed: 'Gateways are not being told the time',
      recovered: 'The clock has caught up',
    });
  }

  async onModuleInit(): Promise<void> {
    if (this.settings.acceptClock) await this.gateways.forgetTimesAfter(Date.now());
    this.latestMs = (await this.gateways.lastHeardAt())?.getTime() ?? 0;
  }

  isBehind(nowMs: number): boolean {
    this.latestMs = Math.max(this.latestMs, nowMs);
    if (this.latestMs - nowMs > TOLERANCE_MS) this.condition.fail(CLOCK_IS_BEHIND);
    else this.condition.recover();
    return this.condition.isFailing;
  }
}
