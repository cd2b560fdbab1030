import type { FastifyInstance } from 'fastify';
import type { Authenticator } from './authenticator.js';

/** Routes by their pattern. `/*` is the station's own files, which hold the sign-in form and no data. */
const OPEN_ROUTES = new Set(['GET /healthz', 'GET /readyz', 'POST /api/v1/session', 'GET /*']);
const CLOSED_PREFIXES = /^\/(api|fhir)(\/|\?|$)/;

/**
 * Closes every route that is not listed above. It is a Fastify hook and not a NestJS guard so that it also
 * covers routes that plug-ins add, and runs before a stranger's request body is read.
 */
export function closeByDefault(server: FastifyInstance, authenticator: Authenticator): void {
  server.addHook('onRequest', async ({ method, url, routeOptions, headers }, reply) => {
    const route = `${method === 'HEAD' ? 'GET' : method} ${routeOptions.url ?? ''}`;
    if (OPEN_ROUTES.has(route) && !(route === 'GET /*' && CLOSED_PREFIXES.test(url))) return;
    void reply.header('cache-control', 'no-store');
    await authenticator.identify(headers);
  });
}
