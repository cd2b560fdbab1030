import { packWindow, type SampleWindow, unpackWindow } from '#libs/protocol';

// What is on disk. Later versions must go on reading it, so it may be extended but never changed.
export const OUTBOX_FORMAT = 1;

export const STATE_KEY = Buffer.from('state');
const WINDOW_PREFIX = 'w'.charCodeAt(0);
const EPOCH_PREFIX = 'e'.charCodeAt(0);
const NUMBER_BYTES = 6;
export const LAST_NUMBER = 2 ** (8 * NUMBER_BYTES) - 1;
/** LevelDB's own bytes for an entry, roughly. */
const ENTRY_OVERHEAD_BYTES = 20;

export interface OutboxState {
  format: number;
  nextSerial: number;
  windows: number;
  bytes: number;
  dropped: number;
  rejected: number;
}

/** A span of steady-clock time, and the offset that turns it into Unix milliseconds. */
export interface Epoch {
  offsetMs: number;
  /** By the service. */
  confirmed: boolean;
  timeline: string;
}

export interface OutboxEntry {
  epoch: number;
  /** Its `t` is on the epoch's clock. */
  window: SampleWindow;
}

/** Big-endian, so that keys sort as their numbers do. */
function numberedKey(prefix: number, number: number): Buffer {
  const key = Buffer.alloc(1 + NUMBER_BYTES, prefix);
  key.writeUIntBE(number, 1, NUMBER_BYTES);
  return key;
}

export const windowKey = (serial: number): Buffer => numberedKey(WINDOW_PREFIX, serial);
export const epochKey = (id: number): Buffer => numberedKey(EPOCH_PREFIX, id);
export const numberInKey = (key: Buffer): number => key.readUIntBE(1, NUMBER_BYTES);

export function encodeEntry({ epoch, window }: OutboxEntry): Buffer {
  const header = Buffer.alloc(4);
  header.writeUInt32LE(epoch);
  return Buffer.concat([header, packWindow(window)]);
}

export function decodeEntry(value: Buffer): OutboxEntry {
  return { epoch: value.readUInt32LE(), window: unpackWindow(value.subarray(4)) };
}

export const bytesOnDisk = (value: Buffer): number => value.length + ENTRY_OVERHEAD_BYTES;
