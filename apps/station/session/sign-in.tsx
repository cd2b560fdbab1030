import { type ReactNode, type SubmitEvent, useState } from 'react';
import { request } from '../api.js';
import { Disclaimer } from '../disclaimer.js';
import './sign-in.css';

interface Props {
  /** The session ended by itself, perhaps on a wall display that nobody was at. */
  hasEnded: boolean;
  onSignedIn: (user: string) => void;
}

export function SignIn({ hasEnded, onSignedIn }: Props): ReactNode {
  const [problem, setProblem] = useState<string>();
  const [isBusy, setBusy] = useState(false);

  const submit = (event: SubmitEvent<HTMLFormElement>): void => {
    event.preventDefault();
    setBusy(true);
    request<{ name: string }>('POST', '/session', Object.fromEntries(new FormData(event.currentTarget))).then(
      ({ name }) => onSignedIn(name),
      (error: unknown) => {
        setProblem((error as Error).message);
        setBusy(false);
      },
    );
  };

  return (
    <div className="page">
      {hasEnded && (
        <p className="banner urgent" role="alert">
          This station was signed out, and is not monitoring. Sign in again.
        </p>
      )}
      <main className="centred">
        <form className="sign-in" onSubmit={submit}>
          <h1>
            <img src="/icon.svg" alt="" /> Oxiward
          </h1>
          <label>
            User name
            <input name="username" autoComplete="username" autoCapitalize="none" autoFocus required />
          </label>
          <label>
            Password
            <input name="password" type="password" autoComplete="current-password" required />
          </label>
          <p className="problem" role="alert">
            {problem}
          </p>
          <button disabled={isBusy}>Sign in</button>
          <p className="hint">The service printed the password for “admin” at its first start.</p>
        </form>
      </main>
      <Disclaimer />
    </div>
  );
}
