import { statSync } from 'node:fs';
import { SerialPort } from 'serialport';
import type { BytePort, PortListener } from '#libs/protocol';
import { messageOf } from '#libs/runtime';

const CHECK_EVERY_MS = 500;

/** Which device node a path leads to now; undefined if none. */
function nodeAt(path: string): string | undefined {
  if (process.platform === 'win32') return path;
  try {
    const { ino, rdev } = statSync(path);
    return `${rdev} ${ino}`;
  } catch {
    return undefined;
  }
}

/** A serial port that is opened again whenever it was unplugged. */
export class SerialBytePort implements BytePort {
  private port: SerialPort | undefined;
  private node: string | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly path: string,
    private readonly baudRate: number,
  ) {}

  start(listener: PortListener): void {
    this.open(listener);
    this.timer = setInterval(() => {
      if (!this.port) this.open(listener);
      // Not every driver reports its device's removal to a reader.
      else if (this.port.isOpen && nodeAt(this.path) !== this.node)
        this.lose(this.port, listener, `${this.path} is gone`);
    }, CHECK_EVERY_MS);
  }

  async stop(): Promise<void> {
    clearInterval(this.timer);
    const port = this.port;
    this.port = undefined;
    if (port?.isOpen) await new Promise((resolve) => port.close(resolve));
  }

  private open(listener: PortListener): void {
    // A receiver reads only the first stop bit, so the default suits the Oxy_p's two.
    const port = new SerialPort({ path: this.path, baudRate: this.baudRate, autoOpen: false });
    const lose = (error: unknown): void =>
      this.lose(port, listener, `${this.path}: ${messageOf(error ?? 'closed')}`);
    this.port = port;
    this.node = nodeAt(this.path);
    port.on('error', lose).on('close', lose).on('end', lose);
    port.open((error) => {
      if (error) return lose(error);
      if (this.port !== port) return port.close(() => undefined);
      listener.onOpen();
      port.on('data', (bytes: Buffer) => this.port === port && listener.onBytes(bytes));
    });
  }

  private lose(port: SerialPort, listener: PortListener, cause: string): void {
    if (this.port !== port) return;
    this.port = undefined;
    if (port.isOpen) port.close(() => undefined);
    listener.onLost(cause);
  }
}
