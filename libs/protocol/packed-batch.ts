import { z } from 'zod';
import { ByteReader, ByteWriter, FormatError } from './bytes.js';
import { packWindow, unpackWindow } from './packed-window.js';
import { checkWindow, type Rejection, rejectMessage, sizeFault, type Verdict } from './window-check.js';
import { type SampleWindow, WINDOW_LIMITS } from './window.js';

const MAGIC = [0x4f, 0x57];
const VERSION = 1;

/** The worker's answer to one batch. Every window not listed as rejected is committed. */
export const batchAckSchema = z.object({
  batch: z.number(),
  rejected: z.array(
    z.object({
      index: z.number(),
      reason: z.string(),
      /** The fault may be in the service's clock, so the sender keeps the window and tries later. */
      keep: z.boolean().optional(),
    }),
  ),
  /** The batch as a whole could not be read: none of it is stored, and the sender keeps it. */
  error: z.string().optional(),
});
export type BatchAck = z.infer<typeof batchAckSchema>;

export type ReadBatch = { batch: number; verdicts: Verdict[] } | { batch?: number; rejection: Rejection };

export function packBatch(batch: number, windows: SampleWindow[]): Uint8Array {
  const writer = new ByteWriter();
  for (const byte of [...MAGIC, VERSION]) writer.byte(byte);
  writer.varint(batch).varint(windows.length);
  for (const window of windows) writer.block(packWindow(window));
  return writer.finish();
}

function readRecord(record: Uint8Array, nowMs: number): Verdict {
  try {
    return checkWindow(unpackWindow(record), nowMs);
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    return rejectMessage('malformed', error.message);
  }
}

/** Each window has its own length, so a damaged one does not spoil those after it. */
export function readBatch(payload: Uint8Array, nowMs: number): ReadBatch {
  const reader = new ByteReader(payload);
  let batch: number | undefined;
  try {
    if (MAGIC.some((byte) => reader.byte() !== byte)) throw new FormatError('it does not start with "OW"');
    const version = reader.byte();
    batch = reader.varint();
    if (version !== VERSION) throw new FormatError(`version ${version} is unknown; upgrade the service`);
    const count = reader.varint();
    const tooLarge = sizeFault(payload.length, count);
    if (tooLarge) return { batch, rejection: tooLarge };
    const verdicts = Array.from({ length: count }, () => readRecord(reader.block(), nowMs));
    reader.expectEnd();
    return { batch, verdicts };
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    return { batch, rejection: { code: 'malformed', reason: `not a packed batch: ${error.message}` } };
  }
}

/** How many of `windows`, from the first, are sure to fit one message. */
export function countFittingBatch(windows: SampleWindow[]): number {
  const WORST_HEADER_BYTES = 110;
  const WORST_BYTES_PER_PAIR = 8;
  let bytes = WORST_HEADER_BYTES;
  const firstOver = windows.findIndex((window) => {
    bytes += WORST_HEADER_BYTES + WORST_BYTES_PER_PAIR * window.ir.length;
    return bytes > WINDOW_LIMITS.maxMessageBytes;
  });
  return Math.min(firstOver < 0 ? windows.length : firstOver, WINDOW_LIMITS.maxWindowsPerMessage);
}
