import { type Command, Option } from 'commander';
import type { LogLevel } from '#libs/runtime';
import { logLevelOption, parseNonEmpty, parsePort } from '../settings.js';

export interface ApiFlags {
  host: string;
  httpPort: number;
  resetAdminPassword?: boolean;
  logLevel: LogLevel;
}

export interface WorkerFlags {
  acceptClock?: boolean;
}

export interface ServiceFlags extends ApiFlags, WorkerFlags {
  dataDir: string;
  mqttPort: number;
}

export function addApiFlags(command: Command, logLevel: LogLevel): Command {
  return command
    .addOption(
      new Option('--host <address>', 'the address to listen on')
        .default('127.0.0.1')
        .env('OXIWARD_HOST')
        .argParser(parseNonEmpty),
    )
    .addOption(
      new Option('--http-port <port>', 'for the station and the API')
        .default(8080)
        .env('OXIWARD_HTTP_PORT')
        .argParser(parsePort),
    )
    .option('--reset-admin-password', "make and print a new password for the user 'admin'")
    .addOption(logLevelOption(logLevel));
}

export function addWorkerFlags(command: Command): Command {
  return command.option(
    '--accept-clock',
    "this machine's clock is right, though the record holds later times",
  );
}

export function addServiceFlags(
  command: Command,
  defaults: { dataDir: string; logLevel: LogLevel },
): Command {
  return addWorkerFlags(addApiFlags(command, defaults.logLevel))
    .addOption(
      new Option('--mqtt-port <port>', 'for the embedded broker')
        .default(1883)
        .env('OXIWARD_MQTT_PORT')
        .argParser(parsePort),
    )
    .addOption(
      new Option('--data-dir <folder>', 'for the embedded database')
        .default(defaults.dataDir)
        .env('OXIWARD_DATA_DIR')
        .argParser(parseNonEmpty),
    )
    .addHelpText(
      'after',
      '\nDATABASE_URL and MQTT_URL switch to an outside database and broker.\nOXIWARD_ADMIN_TOKEN sets a bearer token for the API.',
    );
}
