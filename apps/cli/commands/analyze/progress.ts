/** Work that ends sooner than this shows no progress. */
const QUIET_MS = 2000;
const TERMINAL_EVERY_MS = 200;
const LOG_EVERY_MS = 10_000;

interface Screen {
  isTTY?: boolean;
  columns?: number;
  write(text: string): unknown;
}

/** One line that rewrites itself on a terminal, and an occasional line in a log. */
export class Progress {
  private dueMs: number;
  private isShown = false;

  constructor(
    private readonly screen: Screen = process.stderr,
    private readonly nowMs: () => number = () => performance.now(),
  ) {
    this.dueMs = nowMs() + (screen.isTTY ? QUIET_MS : LOG_EVERY_MS);
  }

  show(activity: string, fraction: number): void {
    if (this.nowMs() < this.dueMs) return;
    const { isTTY = false, columns } = this.screen;
    this.dueMs = this.nowMs() + (isTTY ? TERMINAL_EVERY_MS : LOG_EVERY_MS);
    const line = `${activity}: ${Math.min(100, Math.floor(100 * fraction))} %`;
    // A line that wraps could not be rewritten.
    this.screen.write(isTTY ? `\r\x1b[K${line.slice(1 - (columns || 80))}` : `${line}\n`);
    this.isShown = isTTY;
  }

  clear(): void {
    if (this.isShown) this.screen.write('\r\x1b[K');
    this.isShown = false;
  }

  say(message: string): void {
    this.clear();
    this.screen.write(`${message}\n`);
  }
}
