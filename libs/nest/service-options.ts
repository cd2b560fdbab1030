import type { Provider } from '@nestjs/common';
import { BrokerClient } from '#libs/broker-client';
import { Log } from '#libs/runtime';
import type { Store } from '#libs/store';

/** What the worker and the API both stand on. */
export interface ServiceOptions {
  store: Store;
  mqttUrl: string;
  log: Log;
}

export function serviceProviders({ store, mqttUrl, log }: ServiceOptions): Provider[] {
  return [
    ...store.providers,
    { provide: Log, useValue: log },
    { provide: BrokerClient, useValue: new BrokerClient({ url: mqttUrl }, log) },
  ];
}
