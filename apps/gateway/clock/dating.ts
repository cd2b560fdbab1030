import type { GatewayStatus, SampleWindow } from '#libs/protocol';
import { type Log, messageOf } from '#libs/runtime';
import type { Epoch, Outbox, OutboxEntry } from '../outbox/outbox.js';
import type { MachineClock } from './machine-clock.js';

/** For windows that come with a date of their own. */
export const ALREADY_DATED = 0;
/** Clocks this close agree. Below the jitter that the worker allows between windows. */
const AGREEMENT_MS = 250;
const STEP_MS = 1000;

/**
 * Windows wait in the outbox with steady-clock times and an epoch, whose offset turns those into dates.
 * The offset is the machine's guess until the service has confirmed it, and never changes afterwards:
 * so a clock that was wrong is corrected for all that it stamped, and a resent window keeps its date.
 */
export class Dating {
  private wallOffsetMs: number;
  private steps = 0;
  private hasBeenChecked = false;
  private hasWarnedOfUndated = false;

  private constructor(
    private readonly outbox: Outbox,
    private readonly epochs: Map<number, Epoch>,
    private currentId: number,
    private readonly options: { clock: MachineClock; trustClock: boolean; log: Log },
  ) {
    this.wallOffsetMs = this.offsetOfWall();
  }

  static async open(
    outbox: Outbox,
    options: { clock: MachineClock; trustClock: boolean; log: Log },
  ): Promise<Dating> {
    const epochs = await outbox.epochs();
    const lastId = Math.max(ALREADY_DATED, ...epochs.keys());
    const last = epochs.get(lastId);
    // The steady clock outlives a restart of the gateway, so what the last run left open can still be dated.
    const isOpen = last?.confirmed === false && last.timeline === options.clock.timeline;
    const dating = new Dating(outbox, epochs, lastId, options);
    await dating.save(isOpen ? lastId : lastId + 1, dating.wallOffsetMs, false);
    return dating;
  }

  /** The epoch for a window stamped now. */
  get epoch(): number {
    return this.currentId;
  }

  /** Nothing may be sent before this. */
  get isConfirmed(): boolean {
    return this.hasBeenChecked;
  }

  get status(): GatewayStatus['clock'] {
    return {
      skewMs: this.hasBeenChecked ? this.wallOffsetMs - this.current.offsetMs : null,
      steps: this.steps,
    };
  }

  nowMs(): number {
    return Math.round(this.options.clock.steadyMs() + this.current.offsetMs);
  }

  /** Whether the machine's clock has jumped since the last call. */
  async noticeStep(): Promise<boolean> {
    const stepMs = this.offsetOfWall() - this.wallOffsetMs;
    this.wallOffsetMs += stepMs;
    if (Math.abs(stepMs) < STEP_MS) return false;
    this.steps += 1;
    this.options.log.warn(
      { stepMs },
      "This machine's clock jumped; windows are dated by the service's clock",
    );
    if (!this.current.confirmed) await this.save(this.currentId, this.wallOffsetMs, false);
    return true;
  }

  /** The service's clock read `serviceMs` at some moment between the two steady-clock times. */
  async confirm(serviceMs: number, askedAtMs: number, answeredAtMs: number): Promise<void> {
    const measuredMs = Math.round(serviceMs - (askedAtMs + answeredAtMs) / 2);
    const { offsetMs, confirmed } = this.current;
    const agrees = Math.abs(measuredMs - offsetMs) <= AGREEMENT_MS + (answeredAtMs - askedAtMs) / 2;
    if (!agrees)
      this.options.log.warn(
        { correctionMs: measuredMs - offsetMs },
        "Corrected the date of windows to the service's clock",
      );
    if (!confirmed) await this.save(this.currentId, agrees ? offsetMs : measuredMs, true);
    else if (!agrees) await this.save(this.currentId + 1, measuredMs, true);
    this.hasBeenChecked = true;
  }

  date({ epoch: id, window }: OutboxEntry): SampleWindow {
    if (id === ALREADY_DATED) return window;
    const { offsetMs = 0, confirmed = false } = this.epochs.get(id) ?? {};
    const dated = { ...window, t: window.t + offsetMs };
    if (confirmed || (this.options.trustClock && this.epochs.has(id))) return dated;
    if (!this.hasWarnedOfUndated) {
      this.options.log.warn(
        {},
        'The machine restarted before the service could check its clock; windows from then are sent as undated',
      );
    }
    this.hasWarnedOfUndated = true;
    return { ...dated, undated: true };
  }

  private get current(): Epoch {
    return this.epochs.get(this.currentId)!;
  }

  private offsetOfWall(): number {
    return Math.round(this.options.clock.wallMs() - this.options.clock.steadyMs());
  }

  /** On disk first: a date must not be sent that a restart would change. */
  private async save(id: number, offsetMs: number, confirmed: boolean): Promise<void> {
    const epoch = { offsetMs, confirmed, timeline: this.options.clock.timeline };
    // With a full disk, monitoring must still start. A window whose epoch is missing is later sent as undated.
    await this.outbox
      .saveEpoch(id, epoch)
      .catch((error: unknown) =>
        this.options.log.warn({ cause: messageOf(error) }, "The clock's offset could not be saved"),
      );
    this.epochs.set(id, epoch);
    this.currentId = id;
  }
}
