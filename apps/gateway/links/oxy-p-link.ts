import { randomInt } from 'node:crypto';
import {
  type BytePort,
  type LedOrder,
  type LinkState,
  type LinkStatus,
  OXY_P_RATE_HZ,
  OxyPDecoder,
  type OxyPEvent,
  type OxyPOptions,
  type SampleWindow,
} from '#libs/protocol';
import { Condition, type Log } from '#libs/runtime';
import { type CutWindow, WindowCutter } from './window-cutter.js';

const SILENT_AFTER_MS = 3000;

export interface OxyPLinkSettings extends OxyPOptions {
  device: string;
  port: BytePort;
}

/** One Oxy_p on a port: bytes in, named windows on the steady clock out. */
export class OxyPLink {
  // The device counts nothing. A random boot number needs neither a clock nor stored state to be new.
  private readonly boot = randomInt(2 ** 47);
  private seq = 0;
  private readonly counts = { gaps: 0, garbledLines: 0, sensorFaults: 0 };
  private ledOrder: LedOrder = 'by-position';
  private sampleAtMs = -Infinity;
  private faultAtMs = -Infinity;
  private readonly plugged: Condition;
  private readonly cutter = new WindowCutter(OXY_P_RATE_HZ, (window) => this.name(window));
  private readonly decoder: OxyPDecoder;

  constructor(
    private readonly settings: OxyPLinkSettings,
    private readonly steadyMs: () => number,
    private readonly emit: (window: SampleWindow) => void,
    private readonly log: Log,
  ) {
    this.decoder = new OxyPDecoder((event) => this.take(event), settings);
    this.plugged = new Condition(log, {
      failed: `The port of ${settings.device} is not available; retrying`,
      recovered: `The port of ${settings.device} is open`,
    });
  }

  start(): void {
    this.settings.port.start({
      onOpen: () => this.plugged.recover(),
      onBytes: (bytes) => this.decoder.push(bytes, this.steadyMs()),
      onLost: (cause) => {
        this.plugged.fail(cause);
        this.finish();
      },
    });
  }

  tick(): void {
    this.cutter.tick(this.steadyMs());
  }

  async stop(): Promise<void> {
    await this.settings.port.stop();
    this.finish();
  }

  get status(): LinkStatus {
    const { device } = this.settings;
    const rateHz = this.seq > 0 ? this.cutter.rateHz : null;
    return { device, state: this.state, rateHz, ledOrder: this.ledOrder, ...this.counts };
  }

  private get state(): LinkState {
    const isRecent = (atMs: number): boolean => this.steadyMs() - atMs < SILENT_AFTER_MS;
    if (this.plugged.isFailing) return 'unplugged';
    if (isRecent(this.sampleAtMs)) return 'receiving';
    return isRecent(this.faultAtMs) ? 'sensor-fault' : 'silent';
  }

  private finish(): void {
    this.decoder.end(this.steadyMs());
    this.cutter.endRun({ forgetRate: true });
  }

  private take(event: OxyPEvent): void {
    switch (event.kind) {
      case 'sample':
        this.sampleAtMs = event.atMs;
        if (event.order !== this.ledOrder)
          this.log.info(
            { device: this.settings.device, ledOrder: event.order },
            'How red is told from infrared has changed',
          );
        this.ledOrder = event.order;
        return this.cutter.add(event);
      case 'gap':
        return this.cutter.endRun();
      case 'overflow':
        // Arrival times measure this loss better than a count of error lines.
        return;
      case 'fault':
        this.faultAtMs = this.steadyMs();
        this.counts.sensorFaults += 1;
        return;
      case 'garbled':
        this.counts.garbledLines += 1;
    }
  }

  private name(window: CutWindow): void {
    const { device } = this.settings;
    if (window.gap) this.counts.gaps += 1;
    this.emit({ device, boot: this.boot, seq: this.seq++, ...window });
  }
}
