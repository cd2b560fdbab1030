import type { Log } from './log.js';
import { messageOf } from './user-error.js';

/** Something that keeps failing until it is mended. Logs its changes, not every failure. */
export class Condition {
  private cause: string | undefined;

  constructor(
    private readonly log: Log,
    private readonly messages: { failed: string; recovered: string },
  ) {}

  get isFailing(): boolean {
    return this.cause !== undefined;
  }

  fail(error: unknown): void {
    const cause = messageOf(error);
    if (cause !== this.cause) this.log.warn({ cause }, this.messages.failed);
    this.cause = cause;
  }

  recover(): void {
    if (this.cause !== undefined) this.log.info({}, this.messages.recovered);
    this.cause = undefined;
  }

  /** Runs `attempt` and notes how it went. */
  async watch(attempt: () => Promise<unknown>): Promise<void> {
    try {
      await attempt();
      this.recover();
    } catch (error) {
      this.fail(error);
    }
  }
}
