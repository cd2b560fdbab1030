import 'reflect-metadata';
import type { AddressInfo } from 'node:net';
import { fastifyCookie } from '@fastify/cookie';
import { fastifyHelmet } from '@fastify/helmet';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import { nestLogger, type ServiceOptions, serviceProviders } from '#libs/nest';
import { type Address, listenError, localAuthority, type Running } from '#libs/runtime';
import { ApiSettings } from './api-settings.js';
import { ApiModule } from './api.module.js';
import { closeByDefault } from './auth/access-hook.js';
import { Authenticator } from './auth/authenticator.js';
import { ADMIN_USER, Passwords } from './auth/passwords.js';
import { acceptJson, MAX_BODY_BYTES } from './http/input.js';
import { serveOpenApi } from './http/open-api.js';
import { SocketAdapter } from './live/socket-adapter.js';

const REQUEST_TIMEOUT_MS = 30_000;

export interface ApiOptions extends ServiceOptions, ApiSettings, Address {
  stationFolder: string;
}

export interface RunningApi extends Running {
  url: string;
  /** The administrator's name, with the password only if this call made it: it cannot be had again. */
  ensureAdmin(options: { reset: boolean }): Promise<{ username: string; newPassword: string | undefined }>;
}

export async function startApi(options: ApiOptions): Promise<RunningApi> {
  const log = options.log.child({ module: 'api' });
  const adapter = new FastifyAdapter({
    bodyLimit: MAX_BODY_BYTES,
    requestTimeout: REQUEST_TIMEOUT_MS,
    forceCloseConnections: true,
  });
  const app = await NestFactory.create<NestFastifyApplication>(
    {
      module: ApiModule,
      providers: [...serviceProviders({ ...options, log }), { provide: ApiSettings, useValue: options }],
    },
    adapter,
    { logger: nestLogger(log), abortOnError: false, bodyParser: false },
  );
  await app.register(fastifyCookie);
  await app.register(fastifyHelmet, {
    // Both would break a station reached over plain HTTP; HTTPS is for a proxy in front to require.
    contentSecurityPolicy: { directives: { upgradeInsecureRequests: null } },
    strictTransportSecurity: false,
  });
  acceptJson(adapter.getInstance());
  closeByDefault(adapter.getInstance(), app.get(Authenticator));
  app.useWebSocketAdapter(new SocketAdapter(app));
  app.useStaticAssets({ root: options.stationFolder });
  serveOpenApi(app);

  try {
    await app.init();
    await app.listen(options.port, options.host).catch((error: unknown) => {
      throw listenError(error, options, '--http-port');
    });
  } catch (error) {
    await app.close();
    throw error;
  }
  const { port } = app.getHttpServer().address() as AddressInfo;
  return {
    url: `http://${localAuthority({ host: options.host, port })}`,
    ensureAdmin: async (choice) => ({
      username: ADMIN_USER,
      newPassword: await app.get(Passwords).ensureAdmin(choice),
    }),
    stop: () => app.close(),
  };
}
