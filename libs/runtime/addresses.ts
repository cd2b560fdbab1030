import { createServer } from 'node:net';
import type { AddressInfo } from 'node:net';
import { codeOf, messageOf, UserError } from './user-error.js';

export interface Address {
  host: string;
  port: number;
}

/** A URL as it may be logged: with no credentials. */
export function withoutCredentials(url: string): string {
  const { protocol, host, pathname } = new URL(url);
  return `${protocol}//${host}${pathname}`;
}

/** Where a client on this machine reaches something that listens on `address`. */
export function localAuthority({ host, port }: Address): string {
  if (host === '0.0.0.0' || host === '::') return `127.0.0.1:${port}`;
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

export function listenError(error: unknown, { host, port }: Address, portFlag: string): UserError {
  const code = codeOf(error);
  if (code === 'EADDRINUSE') {
    return new UserError(
      `port ${port} on ${host} is already in use; stop what holds it, or choose another with ${portFlag}`,
    );
  }
  if (code === 'EACCES')
    return new UserError(`this user may not listen on port ${port}; choose another with ${portFlag}`);
  return new UserError(
    `cannot listen on ${host}; give --host an address of this machine (${messageOf(error)})`,
  );
}

/** Binds and releases the address, and gives the port: a free one for port 0. */
export function tryListening(address: Address): Promise<number> {
  return new Promise((resolve, reject) => {
    const server = createServer().once('error', reject);
    server.listen(address, () => {
      const { port } = server.address() as AddressInfo;
      server.close(() => resolve(port));
    });
  });
}
