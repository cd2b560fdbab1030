import { useEffect, useState } from 'react';

const TICK_MS = 500;

/** Renders again as time passes, so that a value goes stale even when nothing arrives. */
export function useNow(clock: () => number): number {
  const [nowMs, setNowMs] = useState(clock);
  useEffect(() => {
    const tick = (): void => setNowMs(clock());
    const timer = setInterval(tick, TICK_MS);
    // A hidden tab's timers may not have run for a minute.
    document.addEventListener('visibilitychange', tick);
    return () => {
      clearInterval(timer);
      document.removeEventListener('visibilitychange', tick);
    };
  }, [clock]);
  return nowMs;
}
