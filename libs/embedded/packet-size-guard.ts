/** Follows the MQTT fixed headers in a byte stream, to refuse a huge packet before it is buffered. */
export class PacketSizeGuard {
  private bodyLeft = 0;
  /** -1 before a packet's first byte; then the count of length bytes read. */
  private lengthBytes = -1;
  private length = 0;

  constructor(private readonly maxBytes: () => number) {}

  /** False once a packet announces more than the limit. */
  admits(chunk: Uint8Array): boolean {
    for (let i = 0; i < chunk.length;) {
      if (this.bodyLeft > 0) {
        const skipped = Math.min(this.bodyLeft, chunk.length - i);
        this.bodyLeft -= skipped;
        i += skipped;
        continue;
      }
      const byte = chunk[i++]!;
      if (this.lengthBytes >= 0) this.length += (byte & 0x7f) * 0x80 ** this.lengthBytes;
      this.lengthBytes += 1;
      if (this.length > this.maxBytes()) return false;
      if (this.lengthBytes > 0 && byte < 0x80) {
        this.bodyLeft = this.length;
        this.length = 0;
        this.lengthBytes = -1;
      }
    }
    return true;
  }
}
