import type { CSSProperties, ReactNode } from 'react';
import { steadyMs, useWard } from '../live/use-ward.js';
import { useNow } from '../use-now.js';
import { BedTile } from './bed-tile.js';
import { tileStateOf } from './tile-state.js';
import { WardBanners } from './ward-banners.js';

/** As many rows as columns gives tiles the screen's own shape. */
const columnsFor = (bedCount: number): number => Math.max(2, Math.ceil(Math.sqrt(bedCount)));

export function WardScreen({ ward, onEnded }: { ward: string; onEnded: () => void }): ReactNode {
  const { state, feed } = useWard(ward, onEnded);
  const nowMs = useNow(steadyMs);
  const beds = state.view?.beds ?? [];
  const columns = columnsFor(beds.length);
  const layout = {
    '--columns': columns,
    '--rows': Math.max(2, Math.ceil(beds.length / columns)),
  } as CSSProperties;
  return (
    <>
      <WardBanners state={state} />
      {beds.length > 0 ? (
        <main className="beds" style={layout}>
          {beds.map((view) => (
            <BedTile
              key={JSON.stringify([view.room, view.bed, view.patient?.id])}
              view={view}
              state={tileStateOf(view, state, nowMs)}
              feed={feed}
            />
          ))}
        </main>
      ) : (
        <main className="centred">
          {state.view && (
            <p>
              Nobody has been admitted to this ward yet. Admit a patient with the <a href="/api/docs">API</a>.
            </p>
          )}
        </main>
      )}
    </>
  );
}
