import { useEffect, useState } from 'react';
import { PlethFeed } from '../pleth/pleth-feed.js';
import { watchWard } from './live-socket.js';
import { afterMessage, INITIAL_STATE, type WardState } from './ward-state.js';

export const steadyMs = (): number => performance.now();

/** Waveforms go around React, by the feed: they change with every frame. */
export function useWard(ward: string, onSignedOut: () => void): { state: WardState; feed: PlethFeed } {
  const [state, setState] = useState(INITIAL_STATE);
  const [feed] = useState(() => new PlethFeed());
  useEffect(
    () =>
      watchWard(ward, {
        onMessage(message) {
          const nowMs = steadyMs();
          setState((before) => afterMessage(before, message, nowMs));
          if (message.event === 'readings') feed.deliver(message.data);
        },
        onLost: () => setState((before) => ({ ...before, connection: 'lost' })),
        onSignedOut,
      }),
    [ward, feed, onSignedOut],
  );
  return { state, feed };
}
