import { type ReactNode, useEffect, useState } from 'react';
import { isSignedOut, request } from './api.js';
import { Disclaimer } from './disclaimer.js';
import { useNow } from './use-now.js';
import { WardScreen } from './ward/ward-screen.js';

const WARDS_REFRESH_MS = 5000;

interface Ward {
  id: string;
  name: string;
}

interface Props {
  user: string;
  onEnded: () => void;
  onSignedOut: () => void;
}

function Clock(): ReactNode {
  const nowMs = useNow(Date.now);
  return <time className="wide-only">{new Date(nowMs).toLocaleTimeString([], { hourCycle: 'h23' })}</time>;
}

function useWards(onEnded: () => void): { wards: Ward[] | undefined; problem: string | undefined } {
  const [wards, setWards] = useState<Ward[]>();
  const [problem, setProblem] = useState<string>();
  useEffect(() => {
    const load = (): void =>
      void request<{ items: Ward[] }>('GET', '/wards').then(
        ({ items }) => setWards(items),
        (error: unknown) => (isSignedOut(error) ? onEnded() : setProblem((error as Error).message)),
      );
    load();
    const timer = setInterval(load, WARDS_REFRESH_MS);
    return () => clearInterval(timer);
  }, [onEnded]);
  return { wards, problem };
}

export function Station({ user, onEnded, onSignedOut }: Props): ReactNode {
  const { wards, problem } = useWards(onEnded);
  // The ward is kept in the address, so that a reload, even with the database down, returns to it.
  const [ward, setWard] = useState(() => new URLSearchParams(location.search).get('ward') ?? undefined);
  if (ward === undefined && wards?.[0]) setWard(wards[0].id);
  useEffect(() => {
    if (ward !== undefined) history.replaceState(null, '', `?ward=${encodeURIComponent(ward)}`);
  }, [ward]);
  const choices =
    ward === undefined || wards?.some(({ id }) => id === ward)
      ? wards
      : [{ id: ward, name: ward }, ...(wards ?? [])];

  const signOut = (): void =>
    void request('DELETE', '/session').then(onSignedOut, (error: unknown) =>
      isSignedOut(error) ? onSignedOut() : alert(`Still signed in: ${(error as Error).message}`),
    );

  return (
    <div className="page">
      <header>
        <h1>
          <img src="/icon.svg" alt="" /> <span className="wide-only">Oxiward</span>
        </h1>
        {ward !== undefined && (
          <select aria-label="Ward" value={ward} onChange={(event) => setWard(event.target.value)}>
            {choices?.map(({ id, name }) => (
              <option key={id} value={id}>
                {name}
              </option>
            ))}
          </select>
        )}
        <Clock />
        <span className="wide-only user">{user}</span>
        <button onClick={signOut}>Sign out</button>
      </header>
      {ward !== undefined ? (
        <WardScreen key={ward} ward={ward} onEnded={onEnded} />
      ) : (
        <main className="centred">
          {wards ? (
            <p>
              There is no ward yet. Add one with the <a href="/api/docs">API</a>.
            </p>
          ) : (
            <p>{problem}</p>
          )}
        </main>
      )}
      <Disclaimer />
    </div>
  );
}
