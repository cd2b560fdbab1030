import type { LoggerService } from '@nestjs/common';
import { type Log, messageOf } from '#libs/runtime';

/** Sends NestJS's own messages to our log; its start-up chatter only at debug level. */
export function nestLogger(log: Log): LoggerService {
  const nest = log.child({ module: 'nest' });
  return {
    log: (message: unknown) => nest.debug({}, messageOf(message)),
    warn: (message: unknown) => nest.warn({}, messageOf(message)),
    error: (message: unknown) => nest.error({}, messageOf(message)),
  };
}
