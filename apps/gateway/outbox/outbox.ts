import { mkdirSync } from 'node:fs';
import { ClassicLevel } from 'classic-level';
import { codeOf, messageOf, UserError } from '#libs/runtime';
import {
  bytesOnDisk,
  decodeEntry,
  encodeEntry,
  type Epoch,
  epochKey,
  LAST_NUMBER,
  numberInKey,
  OUTBOX_FORMAT,
  type OutboxEntry,
  type OutboxState,
  STATE_KEY,
  windowKey,
} from './outbox-format.js';

export type { Epoch, OutboxEntry };

export interface QueuedEntry extends OutboxEntry {
  /** Its place in the outbox: higher is newer. */
  serial: number;
}

type Change = { type: 'put'; key: Buffer; value: Buffer } | { type: 'del'; key: Buffer };

const jsonBytes = (value: object): Buffer => Buffer.from(JSON.stringify(value));

/** Windows on disk, in LevelDB, until the worker has acknowledged them. When full, it drops the oldest. */
export class Outbox {
  /** No window has a lower serial. Reading from here skips what LevelDB still keeps of deleted ones. */
  private floor = 0;
  private turn: Promise<unknown> = Promise.resolve();
  private needsReopening = false;

  private constructor(
    private readonly db: ClassicLevel<Buffer, Buffer>,
    private state: OutboxState,
    readonly limitBytes: number,
  ) {}

  static async open(folder: string, limitBytes: number): Promise<Outbox> {
    let db: ClassicLevel<Buffer, Buffer>;
    try {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      db = new ClassicLevel(folder, { keyEncoding: 'buffer', valueEncoding: 'buffer' });
      await db.open();
    } catch (error) {
      const cause = (error as Error).cause ?? error;
      const problem = codeOf(cause) === 'LEVEL_LOCKED' ? 'another gateway is using it' : messageOf(cause);
      throw new UserError(`cannot open the outbox in ${folder}: ${problem}`);
    }
    const saved = await db.get(STATE_KEY);
    const state = saved
      ? (JSON.parse(saved.toString()) as OutboxState)
      : { format: OUTBOX_FORMAT, nextSerial: 0, windows: 0, bytes: 0, dropped: 0, rejected: 0 };
    if (state.format > OUTBOX_FORMAT) {
      await db.close();
      throw new UserError(`the outbox in ${folder} was written by a newer Oxiward; upgrade this gateway`);
    }
    if (state.windows === 0) await db.clear({ gte: epochKey(0), lte: epochKey(LAST_NUMBER) });
    return new Outbox(db, state, limitBytes);
  }

  get counts(): Pick<OutboxState, 'windows' | 'bytes' | 'dropped' | 'rejected'> {
    const { windows, bytes, dropped, rejected } = this.state;
    return { windows, bytes, dropped, rejected };
  }

  /** Resolves when the windows are on disk. If it throws, they are counted as dropped. */
  append(entries: OutboxEntry[]): Promise<QueuedEntry[]> {
    return this.inTurn(async () => {
      const queued = entries.map((entry) => ({ ...entry, serial: this.state.nextSerial++ }));
      const puts = queued.map((entry) => ({
        type: 'put' as const,
        key: windowKey(entry.serial),
        value: encodeEntry(entry),
      }));
      const addedBytes = puts.reduce((sum, { value }) => sum + bytesOnDisk(value), 0);
      try {
        const next = {
          ...this.state,
          windows: this.state.windows + puts.length,
          bytes: this.state.bytes + addedBytes,
        };
        await this.commit(puts, next, { sync: true });
      } catch (error) {
        this.state.dropped += entries.length;
        throw error;
      }
      await this.dropOldestOverLimit();
      return queued;
    });
  }

  /** For windows that were lost on their way here. */
  countDropped(count: number): void {
    void this.inTurn(() => Promise.resolve((this.state.dropped += count)));
  }

  /** Up to `limit` of the oldest windows, leaving out those that `isTaken`. */
  oldest(limit: number, isTaken: (serial: number) => boolean): Promise<QueuedEntry[]> {
    return this.inTurn(async () => {
      const entries: QueuedEntry[] = [];
      for await (const [serial, value] of this.fromOldest()) {
        if (isTaken(serial)) continue;
        if (entries.push({ serial, ...decodeEntry(value) }) === limit) break;
      }
      return entries;
    });
  }

  /** Not synced: if a crash brings a window back, it is only sent twice. */
  remove(serials: number[], rejectedCount: number): Promise<void> {
    return this.inTurn(async () => {
      const keys = serials.filter((serial) => serial >= 0).map(windowKey);
      const present = (await this.db.getMany(keys)).filter((value) => value !== undefined);
      await this.commit(
        keys.map((key) => ({ type: 'del', key })),
        {
          ...this.state,
          windows: this.state.windows - present.length,
          bytes: present.reduce((bytes, value) => bytes - bytesOnDisk(value), this.state.bytes),
          rejected: this.state.rejected + rejectedCount,
        },
      );
      if (this.state.windows === 0) this.floor = this.state.nextSerial;
    });
  }

  async epochs(): Promise<Map<number, Epoch>> {
    const saved = await this.db.iterator({ gte: epochKey(0), lte: epochKey(LAST_NUMBER) }).all();
    return new Map(saved.map(([key, value]) => [numberInKey(key), JSON.parse(value.toString()) as Epoch]));
  }

  saveEpoch(id: number, epoch: Epoch): Promise<void> {
    return this.inTurn(() =>
      this.commit([{ type: 'put', key: epochKey(id), value: jsonBytes(epoch) }], this.state, { sync: true }),
    );
  }

  async close(): Promise<void> {
    await this.turn;
    await this.db.close();
  }

  private async dropOldestOverLimit(): Promise<void> {
    if (this.state.bytes <= this.limitBytes) return;
    const next = { ...this.state };
    const deletions: Change[] = [];
    for await (const [serial, value] of this.fromOldest()) {
      if (next.bytes <= this.limitBytes) break;
      deletions.push({ type: 'del', key: windowKey(serial) });
      next.bytes -= bytesOnDisk(value);
      next.windows -= 1;
      next.dropped += 1;
    }
    await this.commit(deletions, next);
  }

  private async *fromOldest(): AsyncGenerator<[number, Buffer]> {
    let isFirst = true;
    for await (const [key, value] of this.db.iterator({
      gte: windowKey(this.floor),
      lte: windowKey(LAST_NUMBER),
    })) {
      if (isFirst) this.floor = numberInKey(key);
      isFirst = false;
      yield [numberInKey(key), value];
    }
  }

  /** The counts go in the same batch as the changes, and so always agree with them. */
  private async commit(changes: Change[], next: OutboxState, options = { sync: false }): Promise<void> {
    try {
      // LevelDB refuses all writes after one has failed, until it is opened again.
      if (this.needsReopening) await this.db.close().then(() => this.db.open());
      this.needsReopening = false;
      await this.db.batch([...changes, { type: 'put', key: STATE_KEY, value: jsonBytes(next) }], options);
    } catch (error) {
      this.needsReopening = true;
      throw error;
    }
    this.state = next;
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.turn.then(work);
    this.turn = result.catch(() => undefined);
    return result;
  }
}
