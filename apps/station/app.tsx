import { type ReactNode, useCallback, useEffect, useState } from 'react';
import { isSignedOut, request } from './api.js';
import { SignIn } from './session/sign-in.js';
import { Station } from './station.js';

const RETRY_MS = 2000;

type Session =
  | { state: 'unknown'; isUnreachable: boolean }
  | { state: 'signed-out'; hasEnded: boolean }
  | { state: 'signed-in'; user: string };

export function App(): ReactNode {
  const [session, setSession] = useState<Session>({ state: 'unknown', isUnreachable: false });
  const onEnded = useCallback(() => setSession({ state: 'signed-out', hasEnded: true }), []);

  useEffect(() => {
    if (session.state !== 'unknown') return undefined;
    const ask = (): void =>
      void request<{ name: string }>('GET', '/session').then(
        ({ name }) => setSession({ state: 'signed-in', user: name }),
        (error: unknown) =>
          setSession(
            isSignedOut(error)
              ? { state: 'signed-out', hasEnded: false }
              : { state: 'unknown', isUnreachable: true },
          ),
      );
    const timer = setTimeout(ask, session.isUnreachable ? RETRY_MS : 0);
    return () => clearTimeout(timer);
  }, [session]);

  switch (session.state) {
    case 'unknown':
      return (
        session.isUnreachable && (
          <p className="banner urgent" role="alert">
            The service cannot be reached. Nobody is monitored on this screen. Trying again…
          </p>
        )
      );
    case 'signed-out':
      return (
        <SignIn hasEnded={session.hasEnded} onSignedIn={(user) => setSession({ state: 'signed-in', user })} />
      );
    case 'signed-in':
      return (
        <Station
          user={session.user}
          onEnded={onEnded}
          onSignedOut={() => setSession({ state: 'signed-out', hasEnded: false })}
        />
      );
  }
}
