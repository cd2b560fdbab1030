import { resolve } from 'node:path';
import { type EmbeddedBroker, EmbeddedPostgres, lockDataDir, startBroker } from '#libs/embedded';
import { LastKnown, type Log, UserError, withoutCredentials } from '#libs/runtime';
import { GatewayRepository, type Store } from '#libs/store';
import type { RunningApi } from '../../api/index.js';
import type { Lifetime } from '../lifetime.js';
import { urlSetting } from '../settings.js';
import { checkPort, openStore, startApiRole, startWorkerRole } from './roles.js';
import type { ServiceFlags } from './service-flags.js';

export interface WholeService {
  api: RunningApi;
  /** With no credentials. */
  brokerUrl: string;
}

async function startEmbeddedDatabase(lifetime: Lifetime, dataDir: string, log: Log): Promise<string> {
  lifetime.add(await lockDataDir(dataDir));
  return lifetime.add(await EmbeddedPostgres.start(dataDir, log.child({ module: 'postgres' }))).url;
}

function startEmbeddedBroker(flags: ServiceFlags, store: Store, log: Log): Promise<EmbeddedBroker> {
  const hashes = new LastKnown<string>();
  return startBroker({
    host: flags.host,
    port: flags.mqttPort,
    passwordHashOf: (gateway) =>
      hashes.get(gateway, () => store.get(GatewayRepository).passwordHashOf(gateway)),
    log: log.child({ module: 'broker' }),
  });
}

/** Worker and API in this process, on an embedded database and broker unless outside ones are set. */
export async function startWholeService(
  lifetime: Lifetime,
  flags: ServiceFlags,
  log: Log,
  adminTokens: string[] = [],
): Promise<WholeService> {
  const [outsideDatabase, outsideBroker] = [urlSetting('DATABASE_URL'), urlSetting('MQTT_URL')];
  await checkPort({ host: flags.host, port: flags.httpPort }, '--http-port');
  if (outsideBroker === undefined) {
    if (flags.mqttPort !== 0 && flags.mqttPort === flags.httpPort)
      throw new UserError('--http-port and --mqtt-port must differ');
    await checkPort({ host: flags.host, port: flags.mqttPort }, '--mqtt-port');
  }

  const store = await openStore(
    lifetime,
    outsideDatabase ?? (await startEmbeddedDatabase(lifetime, resolve(flags.dataDir), log)),
  );
  const broker =
    outsideBroker === undefined ? lifetime.add(await startEmbeddedBroker(flags, store, log)) : undefined;
  const service = { store, log, mqttUrl: outsideBroker ?? broker!.serviceUrl };
  // The worker first: once the API answers, windows are taken.
  await startWorkerRole(lifetime, service, flags);
  const api = await startApiRole(lifetime, service, flags, {
    adminTokens,
    onGatewayLockedOut: (id) => broker?.disconnect(id),
  });
  return { api, brokerUrl: withoutCredentials(service.mqttUrl) };
}
