/** Runs one job at a time, and folds all requests made during a run into one further run. */
export class SerialTask {
  private running: Promise<void> | undefined;
  private queued: Promise<void> | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly job: () => Promise<void>) {}

  /** Settles with a run that began after this call. */
  run(): Promise<void> {
    if (this.queued) return this.queued;
    if (!this.running) return this.begin();
    const again = (): Promise<void> => {
      this.queued = undefined;
      return this.begin();
    };
    return (this.queued = this.running.then(again, again));
  }

  /** For a job that handles its own failures. */
  repeatEvery(intervalMs: number): void {
    this.timer = setInterval(() => void this.run(), intervalMs);
  }

  /** Stops repeating, and waits for what is under way. */
  async stop(): Promise<void> {
    clearInterval(this.timer);
    await Promise.allSettled([this.running, this.queued]);
  }

  private begin(): Promise<void> {
    // Deferred, so that a job which asks for another run finds this one already recorded.
    return (this.running = Promise.resolve()
      .then(this.job)
      .finally(() => (this.running = undefined)));
  }
}
