import { Command } from 'commander';
import { createLog, type LogLevel } from '#libs/runtime';
import { Lifetime } from '../lifetime.js';
import { addWorkerFlags, type WorkerFlags } from '../service/service-flags.js';
import { logLevelOption, requiredUrlSetting } from '../settings.js';

export function workerCommand(): Command {
  return addWorkerFlags(new Command('worker'))
    .description('run the worker alone, on DATABASE_URL and MQTT_URL')
    .addOption(logLevelOption('info'))
    .action((flags: WorkerFlags & { logLevel: LogLevel }) =>
      Lifetime.run(async (lifetime) => {
        const [databaseUrl, mqttUrl] = [requiredUrlSetting('DATABASE_URL'), requiredUrlSetting('MQTT_URL')];
        const { openStore, startWorkerRole } = await import('../service/roles.js');
        const service = {
          store: await openStore(lifetime, databaseUrl),
          mqttUrl,
          log: createLog(flags.logLevel),
        };
        await startWorkerRole(lifetime, service, flags);
        console.log('The worker is running. Ctrl-C stops it.');
        await lifetime.untilStopped();
      }),
    );
}
