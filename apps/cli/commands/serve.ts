import { Command } from 'commander';
import { createLog } from '#libs/runtime';
import { Lifetime } from '../lifetime.js';
import { addServiceFlags, type ServiceFlags } from '../service/service-flags.js';

export function serveCommand(): Command {
  const command = new Command('serve').description('run the worker, the API and the station on one machine');
  return addServiceFlags(command, { dataDir: '.oxiward/data', logLevel: 'info' }).action(
    (flags: ServiceFlags) =>
      Lifetime.run(async (lifetime) => {
        const { startWholeService } = await import('../service/whole-service.js');
        const { announce } = await import('../service/roles.js');
        const { api, brokerUrl } = await startWholeService(lifetime, flags, createLog(flags.logLevel));
        await announce(api, flags, brokerUrl);
        await lifetime.untilStopped();
      }),
  );
}
