import type { WindowName } from '#libs/protocol';

const MAX_BOOTS = 16;

/** Tells, without the database, whether a device's window may be one that it has sent before. */
export class SeenNames {
  private readonly highestSeq = new Map<number, number>();

  isNew({ boot, seq }: WindowName): boolean {
    return seq > (this.highestSeq.get(boot) ?? -1);
  }

  /** Windows of this boot are new from the next sequence number on. */
  countFrom({ boot, seq }: WindowName): void {
    this.highestSeq.delete(boot);
    this.highestSeq.set(boot, seq);
    if (this.highestSeq.size > MAX_BOOTS) this.highestSeq.delete(this.highestSeq.keys().next().value!);
  }
}
