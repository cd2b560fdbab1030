import { readFileSync } from 'node:fs';
import { uptime } from 'node:os';
import { newSecret } from '#libs/runtime';

export interface MachineClock {
  /** Never steps, and counts time spent suspended. */
  steadyMs(): number;
  /** The date as this machine believes it. */
  wallMs(): number;
  /** Two runs with the same timeline share their steady clock. */
  timeline: string;
}

const SUSPEND_NOTICED_MS = 1000;
const SUSPEND_CHECK_MS = 20;

const awakeMs = (): number => Number(process.hrtime.bigint() / 1000n) / 1000;
const suspendedMs = (): number => uptime() * 1000 - awakeMs();

function bootId(): string {
  try {
    return readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim();
  } catch {
    return newSecret();
  }
}

export function systemClock(): MachineClock {
  const suspendedAtStartMs = suspendedMs();
  let sleptMs = 0;
  let checkedAtMs = -Infinity;
  return {
    timeline: `${bootId()} ${Math.round(suspendedAtStartMs / 1000)}`,
    wallMs: () => Date.now(),
    // The monotonic clock stops while Linux is suspended; the uptime is coarse, but does not.
    steadyMs() {
      const nowMs = awakeMs();
      if (nowMs - checkedAtMs > SUSPEND_CHECK_MS) {
        const sinceStartMs = suspendedMs() - suspendedAtStartMs;
        if (sinceStartMs - sleptMs > SUSPEND_NOTICED_MS) sleptMs = sinceStartMs;
        checkedAtMs = nowMs;
      }
      return nowMs + sleptMs;
    },
  };
}
