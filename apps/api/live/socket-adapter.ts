import { HttpException, HttpStatus, type INestApplication } from '@nestjs/common';
import { WsAdapter } from '@nestjs/platform-ws';
import type { ServerOptions } from 'ws';
import { z } from 'zod';
import { Authenticator } from '../auth/authenticator.js';

/** The event that a message we cannot read is handled as, so that its sender is told. */
export const UNREADABLE = 'unreadable';

const MAX_MESSAGES_IN_HAND = 4;
const knownMessage = z.object({ event: z.enum(['subscribe', 'unsubscribe']), data: z.unknown() });

function parse(payload: string | ArrayBuffer | Buffer | Buffer[]): { event: string; data: unknown } {
  try {
    return knownMessage.parse(
      JSON.parse(typeof payload === 'string' ? payload : (payload as Buffer).toString()),
    );
  } catch {
    return { event: UNREADABLE, data: undefined };
  }
}

/** Refuses the upgrade itself, on every WebSocket route, unless the caller is signed in. */
export class SocketAdapter extends WsAdapter {
  private readonly authenticator: Authenticator;

  constructor(app: INestApplication) {
    super(app, { messageParser: parse, maxConcurrentMessages: MAX_MESSAGES_IN_HAND });
    this.authenticator = app.get(Authenticator);
  }

  override create(port: number, options: ServerOptions = {}): unknown {
    const verifyClient: ServerOptions['verifyClient'] = ({ req }, done) => {
      this.authenticator.identify(req.headers).then(
        () => done(true),
        (error: unknown) =>
          done(false, error instanceof HttpException ? error.getStatus() : HttpStatus.SERVICE_UNAVAILABLE),
      );
    };
    return super.create(port, { ...options, verifyClient });
  }
}
