/** Bytes that do not follow the packed format. */
export class FormatError extends Error {
  override readonly name = 'FormatError';
}

const MAX_VARINT_BYTES = 8;

/** Writes the packed format's primitives. Varints use arithmetic, since bit operators stop at 32 bits. */
export class ByteWriter {
  private buffer = new Uint8Array(256);
  private length = 0;

  byte(value: number): this {
    this.reserve(1);
    this.buffer[this.length++] = value;
    return this;
  }

  varint(value: number): this {
    let rest = value;
    for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) this.byte((rest % 0x80) | 0x80);
    return this.byte(rest);
  }

  signedVarint(value: number): this {
    return this.varint(value < 0 ? -2 * value - 1 : 2 * value);
  }

  float64(value: number): this {
    this.reserve(8);
    new DataView(this.buffer.buffer).setFloat64(this.length, value, true);
    this.length += 8;
    return this;
  }

  /** The bytes, after their count. */
  block(bytes: Uint8Array): this {
    this.varint(bytes.length).reserve(bytes.length);
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
    return this;
  }

  finish(): Uint8Array {
    return this.buffer.slice(0, this.length);
  }

  private reserve(byteCount: number): void {
    if (this.length + byteCount <= this.buffer.length) return;
    const larger = new Uint8Array(2 * (this.length + byteCount));
    larger.set(this.buffer);
    this.buffer = larger;
  }
}

export class ByteReader {
  private offset = 0;

  constructor(private readonly bytes: Uint8Array) {}

  get remaining(): number {
    return this.bytes.length - this.offset;
  }

  byte(): number {
    const value = this.bytes[this.offset++];
    if (value === undefined) throw new FormatError('the bytes end too early');
    return value;
  }

  varint(): number {
    let value = 0;
    for (let i = 0, weight = 1; i < MAX_VARINT_BYTES; i++, weight *= 0x80) {
      const byte = this.byte();
      value += (byte & 0x7f) * weight;
      if (byte < 0x80 && Number.isSafeInteger(value)) return value;
    }
    throw new FormatError('a number is larger than 53 bits');
  }

  signedVarint(): number {
    const value = this.varint();
    return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
  }

  float64(): number {
    const bytes = this.take(8);
    return new DataView(bytes.buffer, bytes.byteOffset).getFloat64(0, true);
  }

  block(): Uint8Array {
    return this.take(this.varint());
  }

  expectEnd(): void {
    if (this.remaining > 0) throw new FormatError(`${this.remaining} bytes follow the end`);
  }

  private take(byteCount: number): Uint8Array {
    if (byteCount > this.remaining) throw new FormatError('the bytes end too early');
    this.offset += byteCount;
    return this.bytes.subarray(this.offset - byteCount, this.offset);
  }
}
