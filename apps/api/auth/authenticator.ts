import type { IncomingHttpHeaders } from 'node:http';
import { fastifyCookie } from '@fastify/cookie';
import { ForbiddenException, Injectable, UnauthorizedException } from '@nestjs/common';
import { hashSecret, LastKnown, matchesHash } from '#libs/runtime';
import { AccountRepository } from '#libs/store';
import { ApiSettings } from '../api-settings.js';

export const SESSION_COOKIE = 'oxiward_session';
/** Since its last use. An open station uses its session all the time, and so stays signed in. */
export const SESSION_IDLE_MS = 24 * 3_600_000;
const EXTEND_EVERY_MS = 3_600_000;

export interface Caller {
  /** The user, for a session; otherwise the token's name. */
  name: string;
  kind: 'session' | 'token';
}

export function sessionTokenOf(headers: IncomingHttpHeaders): string | undefined {
  return fastifyCookie.parse(headers.cookie ?? '')[SESSION_COOKIE];
}

/** A browser sends our cookie with requests that other pages on this host start, but says whose they are. */
export function refuseForeignOrigin({ origin, host }: IncomingHttpHeaders): void {
  if (origin !== undefined && (!URL.canParse(origin) || new URL(origin).host !== host)) {
    throw new ForbiddenException('The request comes from another site; a proxy must pass on the Host header');
  }
}

@Injectable()
export class Authenticator {
  private readonly adminTokenHashes: string[];
  private readonly known = new LastKnown<Caller>();

  constructor(
    private readonly accounts: AccountRepository,
    settings: ApiSettings,
  ) {
    this.adminTokenHashes = settings.adminTokens.map(hashSecret);
  }

  /** Throws an HttpException unless the headers hold a good token or session. */
  async identify(headers: IncomingHttpHeaders): Promise<Caller> {
    if (headers.authorization !== undefined) {
      const token = /^Bearer +(.+)$/i.exec(headers.authorization)?.[1];
      return (
        (token === undefined ? null : await this.byToken(token)) ?? refuse('The bearer token is not valid')
      );
    }
    const session =
      sessionTokenOf(headers) ?? refuse('Sign in, or send the header "Authorization: Bearer TOKEN"');
    refuseForeignOrigin(headers);
    return (await this.bySession(hashSecret(session))) ?? refuse('The session has ended; sign in again');
  }

  private async byToken(token: string): Promise<Caller | null> {
    if (this.adminTokenHashes.some((hash) => matchesHash(token, hash)))
      return { name: 'admin token', kind: 'token' };
    const hash = hashSecret(token);
    return this.known.get(`token ${hash}`, async () => {
      const stored = await this.accounts.token(hash);
      return stored && { name: stored.name, kind: 'token' };
    });
  }

  private bySession(hash: string): Promise<Caller | null> {
    return this.known.get(`session ${hash}`, async () => {
      const session = await this.accounts.session(hash);
      const expiresAtMs = Date.now() + SESSION_IDLE_MS;
      if (session && expiresAtMs - session.expiresAt.getTime() > EXTEND_EVERY_MS) {
        await this.accounts.extendSession(hash, new Date(expiresAtMs));
      }
      return session && { name: session.username, kind: 'session' };
    });
  }
}

function refuse(message: string): never {
  throw new UnauthorizedException(message);
}
