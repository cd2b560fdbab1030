import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { EmbeddedPostgres } from '#libs/embedded';
import { createLog } from '#libs/runtime';
import { atEnd, ROOT, scratchFolder } from './cli.js';
import { freePort, launch } from './processes.js';
import { findTool } from './requirements.js';
import { eventually } from './wait.js';

export async function startPostgres() {
  const postgres = await EmbeddedPostgres.start(scratchFolder(), createLog('silent'));
  atEnd(() => postgres.stop());
  return postgres;
}

export async function connectSql(url) {
  const client = new pg.Client({ connectionString: url });
  client.on('error', () => undefined);
  await client.connect();
  atEnd(() => client.end());
  return async (sql, values?) => (await client.query(sql, values)).rows;
}

/** Debian's Mosquitto on the configuration that we ship, or else open to anyone. */
export async function startMosquitto({ anonymous = false } = {}) {
  const [folder, port] = [scratchFolder(), await freePort()];
  const passwords = join(folder, 'oxiward.passwords');
  const shipped = readFileSync(join(ROOT, 'infra/mosquitto/mosquitto.conf'), 'utf8')
    .replace('1883', String(port))
    .replace('/etc/mosquitto/oxiward.passwords', passwords)
    .replace('/etc/mosquitto', join(ROOT, 'infra/mosquitto'));
  const config = anonymous ? `listener ${port} 127.0.0.1\nallow_anonymous true\n` : shipped;
  writeFileSync(join(folder, 'mosquitto.conf'), `${config}user ${userInfo().username}\n`);
  writeFileSync(passwords, '');
  let running;
  const broker = {
    url: `mqtt://127.0.0.1:${port}`,
    urlAs: ({ username, password }) => `mqtt://${username}:${password}@127.0.0.1:${port}`,
    async addUser({ username, password }) {
      execFileSync(findTool('mosquitto_passwd'), ['-b', passwords, username, password]);
      running.output = '';
      running.child.kill('SIGHUP');
      await running.printed(/Reloading config/);
      return broker.urlAs({ username, password });
    },
    async start() {
      running = launch(findTool('mosquitto'), ['-c', join(folder, 'mosquitto.conf')]);
      await running.printed(/running/);
    },
    kill: () => running.stop('SIGKILL'),
  };
  await broker.start();
  return broker;
}

/** A pseudo-terminal at `path`, standing in for a USB serial adapter. */
export async function plugIn(path) {
  const socat = launch(findTool('socat'), ['-u', 'STDIN', `PTY,link=${path},rawer`]);
  await eventually(() => expect(existsSync(path)).toBe(true));
  socat.child.stdin.on('error', () => undefined);
  return { write: (bytes) => socat.child.stdin.write(bytes), unplug: () => socat.stop('SIGTERM') };
}

/** Writes Oxy_p sample lines at the device's own pace: 100 lines a second, in bursts. */
export function writeAtTruePace(port, nextLine) {
  const startMs = performance.now();
  let written = 0;
  const timer = setInterval(() => {
    let text = '';
    for (const due = 2 * Math.floor((performance.now() - startMs) / 20); written < due; written++)
      text += nextLine(written) ?? '';
    port.write(text);
  }, 45);
  const stop = () => clearInterval(timer);
  atEnd(stop);
  return stop;
}
