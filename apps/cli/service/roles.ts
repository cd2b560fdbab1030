import { fileURLToPath } from 'node:url';
import type { ServiceOptions } from '#libs/nest';
import { type Address, listenError, tryListening } from '#libs/runtime';
import { migrate, Store } from '#libs/store';
import type { ApiOptions, RunningApi } from '../../api/index.js';
import type { Lifetime } from '../lifetime.js';
import { fromEnvironment } from '../settings.js';
import type { ApiFlags, WorkerFlags } from './service-flags.js';

/** From dist/apps/cli/service. */
const packagePath = (path: string): string => fileURLToPath(new URL(`../../../../${path}`, import.meta.url));

/** Before anything slow is started, so that a taken port is told at once. */
export async function checkPort(address: Address, flag: string): Promise<void> {
  await tryListening(address).catch((error: unknown) => {
    throw listenError(error, address, flag);
  });
}

export async function openStore(lifetime: Lifetime, databaseUrl: string): Promise<Store> {
  await migrate(databaseUrl, packagePath('prisma/migrations'));
  return lifetime.add(new Store(databaseUrl));
}

export async function startWorkerRole(
  lifetime: Lifetime,
  service: ServiceOptions,
  { acceptClock = false }: WorkerFlags,
): Promise<void> {
  const { startWorker } = await import('../../worker/index.js');
  lifetime.add(await startWorker({ ...service, acceptClock }));
}

export async function startApiRole(
  lifetime: Lifetime,
  service: ServiceOptions,
  flags: ApiFlags,
  extra: Partial<Pick<ApiOptions, 'adminTokens' | 'onGatewayLockedOut'>> = {},
): Promise<RunningApi> {
  const { startApi } = await import('../../api/index.js');
  const configuredToken = fromEnvironment('OXIWARD_ADMIN_TOKEN');
  const api = await startApi({
    ...service,
    host: flags.host,
    port: flags.httpPort,
    stationFolder: packagePath('dist/station'),
    adminTokens: [
      ...(configuredToken === undefined ? [] : [configuredToken.trim()]),
      ...(extra.adminTokens ?? []),
    ],
    onGatewayLockedOut: extra.onGatewayLockedOut ?? (() => undefined),
  });
  return lifetime.add(api);
}

/** The last step of a start, so that a new password is never made and then left unprinted. */
export async function announce(api: RunningApi, flags: ApiFlags, brokerUrl: string): Promise<void> {
  const { username, newPassword } = await api.ensureAdmin({ reset: flags.resetAdminPassword ?? false });
  console.log(`
Oxiward is running. Ctrl-C stops it.

  Station   ${api.url}
  User      ${username}
  Password  ${newPassword ? `${newPassword}   (shown this once)` : '(as printed at the first start; --reset-admin-password makes a new one)'}
  API       ${api.url}/api/docs
  MQTT      ${brokerUrl}
`);
}
