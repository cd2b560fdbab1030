import {
  type BatchAck,
  type Downlink,
  type JsonAck,
  readBatch,
  readJsonWindows,
  type Rejection,
  type Verdict,
} from '#libs/protocol';

/** One message of windows, in either encoding, and the way to answer it. */
export interface Delivery {
  verdicts: Verdict[];
  /** Set when a batch could not be read at all. */
  unreadable?: Rejection;
  acknowledge(verdicts: Verdict[]): { channel: Downlink; ack: BatchAck | JsonAck[] } | undefined;
}

function jsonAckOf(verdict: Verdict): JsonAck {
  if ('rejection' in verdict)
    return { ...verdict.name, status: 'rejected', reason: verdict.rejection.reason };
  const { device, boot, seq } = verdict.window;
  return { device, boot, seq, status: 'stored' };
}

export function jsonDelivery(payload: Buffer, nowMs: number): Delivery {
  return {
    verdicts: readJsonWindows(payload, nowMs),
    acknowledge: (verdicts) => ({ channel: 'acks', ack: verdicts.map(jsonAckOf) }),
  };
}

export function packedDelivery(payload: Buffer, nowMs: number): Delivery {
  const read = readBatch(payload, nowMs);
  if ('rejection' in read) return refusedBatch(read.batch, read.rejection);
  return {
    verdicts: read.verdicts,
    acknowledge(verdicts) {
      // An unknown gateway is a fault of the set-up and not of the windows, so the outbox must keep them.
      const unknown = verdicts.find(
        (verdict) => 'rejection' in verdict && verdict.rejection.code === 'unknown-gateway',
      );
      if (unknown && 'rejection' in unknown)
        return refusedBatch(read.batch, unknown.rejection).acknowledge([]);
      const rejected = verdicts.flatMap((verdict, index) =>
        'rejection' in verdict
          ? {
              index,
              reason: verdict.rejection.reason,
              ...(verdict.rejection.code === 'bad-time' && { keep: true }),
            }
          : [],
      );
      return { channel: 'packed-acks', ack: { batch: read.batch, rejected } };
    },
  };
}

function refusedBatch(batch: number | undefined, rejection: Rejection): Delivery {
  return {
    verdicts: [],
    unreadable: rejection,
    acknowledge: () =>
      batch === undefined
        ? undefined
        : { channel: 'packed-acks', ack: { batch, rejected: [], error: rejection.reason } },
  };
}

export function rejected(verdict: Verdict, rejection: Rejection): Verdict {
  if ('rejection' in verdict) return verdict;
  const { device, boot, seq } = verdict.window;
  return { name: { device, boot, seq }, rejection };
}
