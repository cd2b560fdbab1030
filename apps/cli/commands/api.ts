import { Command } from 'commander';
import { createLog, withoutCredentials } from '#libs/runtime';
import { Lifetime } from '../lifetime.js';
import { addApiFlags, type ApiFlags } from '../service/service-flags.js';
import { requiredUrlSetting } from '../settings.js';

export function apiCommand(): Command {
  const command = new Command('api').description(
    'run the API and the station alone, on DATABASE_URL and MQTT_URL',
  );
  return addApiFlags(command, 'info').action((flags: ApiFlags) =>
    Lifetime.run(async (lifetime) => {
      const [databaseUrl, mqttUrl] = [requiredUrlSetting('DATABASE_URL'), requiredUrlSetting('MQTT_URL')];
      const { announce, checkPort, openStore, startApiRole } = await import('../service/roles.js');
      await checkPort({ host: flags.host, port: flags.httpPort }, '--http-port');
      const service = {
        store: await openStore(lifetime, databaseUrl),
        mqttUrl,
        log: createLog(flags.logLevel),
      };
      await announce(await startApiRole(lifetime, service, flags), flags, withoutCredentials(mqttUrl));
      await lifetime.untilStopped();
    }),
  );
}
