import { z } from 'zod';
import { LED_ORDERS } from './oxy-p-pairing.js';
import { ID_PATTERN } from './window.js';

const count = z.number().int().nonnegative();

export const clockRequestSchema = z.object({ nonce: count });

export const clockReplySchema = z.union([
  z.object({ nonce: count, nowMs: z.number() }),
  z.object({ nonce: count, error: z.string() }),
]);
export type ClockReply = z.infer<typeof clockReplySchema>;

export const linkStateSchema = z.enum(['receiving', 'silent', 'unplugged', 'sensor-fault']);
export type LinkState = z.infer<typeof linkStateSchema>;

const linkStatusSchema = z.object({
  device: z.string().regex(ID_PATTERN),
  state: linkStateSchema,
  /** The measured sample rate. */
  rateHz: z.number().nullable(),
  ledOrder: z.enum(LED_ORDERS),
  gaps: count,
  garbledLines: count,
  sensorFaults: count,
});
export type LinkStatus = z.infer<typeof linkStatusSchema>;

/** What a gateway says of itself every few seconds. */
export const gatewayStatusSchema = z.object({
  outbox: z.object({
    windows: count,
    bytes: count,
    limitBytes: count,
    /** Since the outbox was made: windows lost because it was full or the disk refused them. */
    dropped: count,
    /** Since the outbox was made: windows that the service refused. */
    rejected: count,
  }),
  clock: z.object({
    /** The machine's clock less the service's. Windows are dated by the service's. */
    skewMs: z.number().nullable(),
    /** Jumps of the machine's clock since the gateway started. */
    steps: count,
  }),
  links: z.array(linkStatusSchema).max(1000),
});
export type GatewayStatus = z.infer<typeof gatewayStatusSchema>;

const MAX_CONTROL_MESSAGE_BYTES = 512 * 1024;

/** Undefined if the payload is not JSON of that shape. */
export function parseMessage<T>(schema: z.ZodType<T>, payload: Uint8Array): T | undefined {
  if (payload.length > MAX_CONTROL_MESSAGE_BYTES) return undefined;
  try {
    return schema.safeParse(JSON.parse(new TextDecoder().decode(payload))).data;
  } catch {
    return undefined;
  }
}
