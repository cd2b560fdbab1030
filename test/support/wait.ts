import { setTimeout as sleep } from 'node:timers/promises';

export { sleep };

/** Repeats `check` until it no longer throws. The limit only ends a test that would hang; it measures nothing. */
export async function eventually(check, limitMs = 60_000) {
  const deadlineMs = Date.now() + limitMs;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadlineMs) throw error;
      await sleep(100);
    }
  }
}
