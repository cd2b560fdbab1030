import type { InputFile } from './input-file.js';

/** The file from `offset` on, in pieces that hold whole records; only the last piece may be ragged. */
export async function* wholeRecords(
  file: InputFile,
  offset: number,
  recordBytes: number,
): AsyncGenerator<Buffer> {
  let toSkip = offset;
  let held: Buffer[] = [];
  let heldBytes = 0;
  for await (const chunk of file.chunks()) {
    const kept = chunk.subarray(toSkip);
    toSkip -= chunk.length - kept.length;
    held.push(kept);
    heldBytes += kept.length;
    if (heldBytes < recordBytes) continue;
    const bytes = Buffer.concat(held);
    heldBytes %= recordBytes;
    held = [bytes.subarray(bytes.length - heldBytes)];
    yield bytes.subarray(0, bytes.length - heldBytes);
  }
  if (heldBytes > 0) yield Buffer.concat(held);
}
