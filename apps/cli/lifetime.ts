import { type Running, within } from '#libs/runtime';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** A part that hangs must not keep the others from stopping. */
const STOP_TIMEOUT_MS = 20_000;
const PARENT_CHECK_MS = 500;

class StopRequested extends Error {}

/** The parts that a command has started. They are stopped in reverse order, however the command ends. */
export class Lifetime {
  private readonly parts: Running[] = [];
  private isStopping = false;
  private readonly stopRequested = new Promise<void>((resolve) => {
    const request = (): void => {
      this.isStopping = true;
      resolve();
    };
    // They stay registered: under npm, Ctrl-C arrives twice, and the second must not cut the shutdown short.
    for (const signal of STOP_SIGNALS) process.on(signal, request);
    // The shell that `npm start` puts above us dies of a signal without passing it on.
    const parent = process.ppid;
    if (process.env.npm_lifecycle_event === 'start')
      setInterval(() => process.ppid !== parent && request(), PARENT_CHECK_MS).unref();
  });

  /** Runs `work`, then stops what it added and ends the process. */
  static async run(work: (lifetime: Lifetime) => Promise<void>): Promise<never> {
    const lifetime = new Lifetime();
    try {
      await work(lifetime);
    } catch (error) {
      if (!(error instanceof StopRequested)) throw error;
    } finally {
      for (const part of lifetime.parts.reverse())
        await within(STOP_TIMEOUT_MS, part.stop()).catch(console.error);
    }
    process.exit();
  }

  /** Also ends the start-up here if a stop was asked for meanwhile. */
  add<Part extends Running>(part: Part): Part {
    this.parts.push(part);
    if (this.isStopping) throw new StopRequested();
    return part;
  }

  untilStopped(): Promise<void> {
    return this.stopRequested;
  }
}
