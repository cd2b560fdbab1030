/** A gateway's share of a turn. A larger message is bulk, and a turn takes only one of those. */
const BYTES_PER_TURN = 64 * 1024;
const MAX_WAITING_BYTES = 64 * 1024 * 1024;
/** When the queue is full, a gateway with less than this waiting is still let in: it is not the cause. */
const ALWAYS_ADMITTED_BYTES = 256 * 1024;
/** Counted for each message besides its payload, so that empty ones are bounded too. */
const OVERHEAD_BYTES = 200;

interface Queued {
  gateway: string;
  payload: Buffer;
}

const sizeOf = ({ payload }: Queued): number => payload.length + OVERHEAD_BYTES;

/** Messages in order for each gateway, in short turns, so that one sender's backlog holds up no other's live values. */
export class FairQueue<Message extends Queued> {
  private readonly lines = new Map<string, { messages: Message[]; bytes: number }>();
  private bytes = 0;

  get isEmpty(): boolean {
    return this.lines.size === 0;
  }

  /** False if there is no room. */
  add(message: Message): boolean {
    const line = this.lines.get(message.gateway) ?? { messages: [], bytes: 0 };
    const limitBytes = line.bytes < ALWAYS_ADMITTED_BYTES ? 2 * MAX_WAITING_BYTES : MAX_WAITING_BYTES;
    if (this.bytes >= limitBytes) return false;
    this.lines.set(message.gateway, line);
    line.messages.push(message);
    line.bytes += sizeOf(message);
    this.bytes += sizeOf(message);
    return true;
  }

  takeTurn(): Message[] {
    const turn: Message[] = [];
    let hasBulk = false;
    for (const [gateway, line] of [...this.lines]) {
      let budgetBytes = BYTES_PER_TURN;
      const firstOver = line.messages.findIndex((message) => (budgetBytes -= sizeOf(message)) < 0);
      const isBulk = firstOver === 0;
      if (isBulk && hasBulk) continue;
      hasBulk ||= isBulk;
      for (const message of line.messages.splice(0, firstOver < 0 ? Infinity : Math.max(1, firstOver))) {
        turn.push(message);
        line.bytes -= sizeOf(message);
        this.bytes -= sizeOf(message);
      }
      // To the back, so that the next turn's bulk is another gateway's.
      this.lines.delete(gateway);
      if (line.messages.length > 0) this.lines.set(gateway, line);
    }
    return turn;
  }
}
