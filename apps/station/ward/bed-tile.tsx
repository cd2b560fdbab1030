import type { ReactNode } from 'react';
import type { BedView } from '#libs/protocol';
import { PlethCanvas } from '../pleth/pleth-canvas.js';
import type { PlethFeed } from '../pleth/pleth-feed.js';
import type { TileState } from './tile-state.js';
import './bed-tile.css';

interface VitalProps {
  name: 'spo2' | 'pulse';
  caption: ReactNode;
  value: number | null | undefined;
  isDoubtful: boolean;
}

function Vital({ name, caption, value, isDoubtful }: VitalProps): ReactNode {
  const isKnown = typeof value === 'number';
  return (
    <div className={`vital ${name}`}>
      <span className="caption">{caption}</span>
      <span className={isKnown ? 'number' : 'number unknown'}>
        <span data-vital={name}>{isKnown ? Math.round(value) : '--'}</span>
        {isKnown && isDoubtful && <small title="Doubtful">?</small>}
      </span>
    </div>
  );
}

export function BedTile({
  view,
  state,
  feed,
}: {
  view: BedView;
  state: TileState;
  feed: PlethFeed;
}): ReactNode {
  const { room, bed, patient, device } = view;
  const { kind, label, detail, reading } = state;
  const place = bed === null ? 'No bed' : room === null ? bed : `${room} · ${bed}`;
  const name = patient && [patient.family, patient.given].filter(Boolean).join(', ');
  return (
    <section
      className={`tile ${kind}`}
      data-state={kind}
      data-reason={reading?.reason}
      aria-label={bed === null ? place : `Bed ${place}`}
    >
      <h2>
        <span className="bed">{place}</span>
        <span className="name" title={name ?? undefined}>
          {name}
        </span>
        {patient?.simulated && <span className="tag">Simulated</span>}
      </h2>
      <div className="wave">
        {reading ? (
          <>
            <PlethCanvas feed={feed} patient={reading.patient} device={reading.device} />
            {detail && <mark>{detail}</mark>}
          </>
        ) : (
          <p>
            <strong>{label}</strong>
            {detail}
          </p>
        )}
      </div>
      {patient && device !== null && (
        <>
          <Vital name="spo2" caption={<>SpO₂ %</>} value={reading?.spo2} isDoubtful={kind === 'doubtful'} />
          <Vital
            name="pulse"
            caption="Pulse /min"
            value={reading?.pulseBpm}
            isDoubtful={kind === 'doubtful'}
          />
        </>
      )}
      {reading && (
        <p className="quality">
          <span className="label">{label}</span>
          {reading.perfusionIndex !== null && (
            <span title="Perfusion index">PI {reading.perfusionIndex.toFixed(1)}</span>
          )}
          {reading.spo2 !== null && !reading.calibrated && (
            <span title="SpO₂ from a stock curve">Uncalibrated</span>
          )}
        </p>
      )}
    </section>
  );
}
