export interface PortListener {
  onOpen(): void;
  onBytes(bytes: Uint8Array): void;
  /** The port closed or could not be opened. It keeps trying by itself. */
  onLost(cause: string): void;
}

/** Where a device's bytes come from: a serial port, or a simulated one. */
export interface BytePort {
  start(listener: PortListener): void;
  stop(): Promise<void>;
}
