import { type Command, Option } from 'commander';
import type { BrokerSettings } from '#libs/broker-client';
import { ID_PATTERN } from '#libs/protocol';
import { type LogLevel, UserError } from '#libs/runtime';
import { fromEnvironment, logLevelOption, parseId, urlSetting } from '../settings.js';

export const BYTES_PER_MB = 1024 * 1024;
/** More than 24 hours of 40 two-channel beds at 50 Hz, even if their samples do not compress. */
export const DEFAULT_OUTBOX_MB = 2048;

const LOCAL_BROKER = 'mqtt://127.0.0.1:1883';

export interface IdentityFlags {
  gateway?: string;
  logLevel: LogLevel;
}

/** For every command that signs in to the broker as a gateway. */
export function addIdentityFlags(command: Command, logLevel: LogLevel): Command {
  return command
    .addOption(
      new Option('--gateway <id>', "the gateway's id; by default the user in MQTT_URL")
        .env('OXIWARD_GATEWAY')
        .argParser(parseId),
    )
    .addOption(logLevelOption(logLevel))
    .addHelpText(
      'after',
      `\nMQTT_URL names the broker (default ${LOCAL_BROKER}). The gateway's password goes in\nOXIWARD_GATEWAY_PASSWORD, or in the URL: mqtt://GATEWAY:PASSWORD@HOST:1883.`,
    );
}

/** Passwords come from the environment only: any user of the machine can read a command line. */
export function identityFrom(flags: IdentityFlags): { id: string; broker: BrokerSettings } {
  const url = urlSetting('MQTT_URL') ?? LOCAL_BROKER;
  const id = flags.gateway ?? new URL(url).username;
  if (!ID_PATTERN.test(id)) {
    throw new UserError('name the gateway with --gateway, or set MQTT_URL=mqtt://GATEWAY:PASSWORD@HOST:1883');
  }
  const password = fromEnvironment('OXIWARD_GATEWAY_PASSWORD');
  return {
    id,
    broker: { url, credentials: password === undefined ? undefined : { username: id, password } },
  };
}
