import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { Condition, type Log, type Running, tryListening, UserError } from '#libs/runtime';
import { POSTGRES_USER, PostgresCluster } from './postgres-cluster.js';
import { clusterName, readPostmasterFile, stopOrphanedServer } from './postmaster-file.js';

const HOST = '127.0.0.1';
const POLL_MS = 25;
const RESTART_DELAY_MS = 1000;
/** The backends of a killed server need a moment to notice, and block a new one until then. */
const START_ATTEMPTS = 5;

const hasExited = (child: ChildProcess): boolean => child.exitCode !== null || child.signalCode !== null;

/** A real PostgreSQL on a free loopback port, started again if it dies. */
export class EmbeddedPostgres implements Running {
  private server: ChildProcess | undefined;
  private supervision: Promise<void> | undefined;
  private port = 0;
  private stopping = false;

  private constructor(
    private readonly cluster: PostgresCluster,
    private readonly log: Log,
  ) {}

  /** The caller must hold the lock of `dataDir`. */
  static async start(dataDir: string, log: Log): Promise<EmbeddedPostgres> {
    const postgres = new EmbeddedPostgres(await PostgresCluster.open(dataDir), log);
    for (let attempt = 1; ; attempt++) {
      try {
        postgres.port = await tryListening({ host: HOST, port: 0 });
        await postgres.launch();
        break;
      } catch (error) {
        if (attempt === START_ATTEMPTS) throw error;
        await sleep(RESTART_DELAY_MS);
      }
    }
    postgres.supervision = postgres.supervise();
    // The last resort, for a crash of our own.
    process.once('exit', () => postgres.server?.kill('SIGINT'));
    return postgres;
  }

  get url(): string {
    return `postgresql://${POSTGRES_USER}:${this.cluster.password}@${HOST}:${this.port}/postgres`;
  }

  async stop(): Promise<void> {
    this.stopping = true;
    this.server?.kill('SIGINT');
    await this.supervision;
  }

  private async launch(): Promise<void> {
    const { folder } = this.cluster;
    await stopOrphanedServer(folder);
    if (this.stopping) return;
    const server = this.cluster.spawnServer({
      cluster_name: clusterName(folder),
      listen_addresses: HOST,
      port: this.port,
      unix_socket_directories: '',
      // Statements and their details can hold patients' names.
      log_error_verbosity: 'terse',
      log_min_error_statement: 'panic',
      log_min_messages: 'fatal',
      log_line_prefix: '',
    });
    this.server = server;
    let complaint = 'it gave no reason';
    server.once('error', (error) => (complaint = error.message));
    createInterface(server.stderr!).on('line', (line) => {
      if (/^(FATAL|PANIC|postgres)/.test(line)) complaint = line;
      this.log[line.startsWith('PANIC') ? 'error' : 'debug']({}, line);
    });
    for (;;) {
      await sleep(POLL_MS);
      if (hasExited(server)) throw new UserError(`PostgreSQL did not start in ${folder}: ${complaint}`);
      const state = readPostmasterFile(folder);
      if (state?.isReady && state.pid === server.pid) return;
    }
  }

  private async supervise(): Promise<void> {
    const condition = new Condition(this.log, {
      failed: 'The embedded PostgreSQL is down; starting it again',
      recovered: 'The embedded PostgreSQL is running again',
    });
    for (;;) {
      const server = this.server!;
      if (!hasExited(server)) await once(server, 'exit');
      if (this.stopping) return;
      if (!condition.isFailing)
        condition.fail(`it ended with ${server.signalCode ?? `code ${server.exitCode!}`}`);
      await sleep(RESTART_DELAY_MS);
      await condition.watch(() => this.launch());
    }
  }
}
