import type { WebSocket } from 'ws';
import type { LiveMessage } from '#libs/protocol';

/** About a minute of a 40-bed ward. */
export const MAX_UNSENT_BYTES = 1024 * 1024;
/** The kernel's buffers hide a stalled reader for minutes, but it also stops answering pings. */
export const SILENT_READER_MS = 10_000;

/** One WebSocket client. A reader that falls behind is dropped, and so never holds up or misleads anyone. */
export class LiveReader {
  private pingedAtMs: number | undefined;

  constructor(
    private readonly socket: WebSocket,
    private readonly onStalled: () => void,
  ) {
    socket.on('pong', () => (this.pingedAtMs = undefined));
  }

  get isOpen(): boolean {
    return this.socket.readyState === this.socket.OPEN;
  }

  /** Takes text too, so that a ward's message is serialised once for all its readers. */
  send(message: LiveMessage | string): void {
    if (!this.isOpen) return;
    if (this.socket.bufferedAmount > MAX_UNSENT_BYTES) return this.drop();
    this.socket.send(typeof message === 'string' ? message : JSON.stringify(message));
  }

  checkPulse(nowMs: number): void {
    if (!this.isOpen) return;
    if (this.pingedAtMs === undefined) {
      this.pingedAtMs = nowMs;
      this.socket.ping();
    } else if (nowMs - this.pingedAtMs > SILENT_READER_MS) this.drop();
  }

  private drop(): void {
    this.onStalled();
    this.socket.terminate();
  }
}
