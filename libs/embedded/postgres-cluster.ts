import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { newSecret, UserError } from '#libs/runtime';
import { type Account, postgresBinFolder, unprivilegedAccount } from './postgres-binaries.js';

export const POSTGRES_USER = 'oxiward';

/** A PostgreSQL data folder, and the way to run programs on it. */
export class PostgresCluster {
  private constructor(
    readonly folder: string,
    readonly password: string,
    private readonly binFolder: string,
    private readonly account: Account | undefined,
  ) {}

  /** Creates it under `dataDir` on first use. */
  static async open(dataDir: string): Promise<PostgresCluster> {
    const account = unprivilegedAccount();
    const folder = join(dataDir, 'postgres');
    const passwordFile = join(dataDir, 'postgres-password');
    const isNew = !fs.existsSync(folder);
    if (isNew) writeDurably(passwordFile, newSecret());
    if (!fs.existsSync(passwordFile)) {
      throw new UserError(`${passwordFile} is missing; restore it together with the folder ${folder}`);
    }
    const password = fs.readFileSync(passwordFile, 'utf8').trim();
    const owner = account && !isNew ? ownerOf(folder, account) : account;
    const cluster = new PostgresCluster(folder, password, postgresBinFolder(owner), owner);
    if (isNew) await cluster.initialize(dataDir);
    return cluster;
  }

  /** In its own process group, so that Ctrl-C reaches us alone and we can stop it last. */
  spawnServer(settings: Record<string, string | number>): ChildProcess {
    const flags = Object.entries(settings).flatMap(([name, value]) => ['-c', `${name}=${value}`]);
    return this.spawnIn(this.folder, 'postgres', (path) => ['-D', path, ...flags]);
  }

  /** Built beside its final place and then renamed, so that a kill half way leaves nothing half made. */
  private async initialize(dataDir: string): Promise<void> {
    for (const name of fs.readdirSync(dataDir).filter((entry) => entry.startsWith('postgres-draft-'))) {
      fs.rmSync(join(dataDir, name), { recursive: true, force: true, maxRetries: 10 });
    }
    const draft = fs.mkdtempSync(join(dataDir, 'postgres-draft-'));
    fs.writeFileSync(join(draft, 'password'), this.password);
    if (this.account) chownAll(draft, this.account);
    const initdb = this.spawnIn(draft, 'initdb', (path) => [
      ...['-D', `${path}/data`, '-U', POSTGRES_USER, `--pwfile=${path}/password`, '--auth=scram-sha-256'],
      ...['--encoding=UTF8', '--locale=C', '--locale-provider=builtin', '--builtin-locale=C.UTF-8'],
    ]);
    let complaint = '';
    initdb.stderr!.on('data', (chunk: Buffer) => (complaint += chunk.toString()));
    const [exitCode] = (await once(initdb, 'close')) as [number | null];
    if (exitCode === 0) fs.renameSync(join(draft, 'data'), this.folder);
    fs.rmSync(draft, { recursive: true });
    if (exitCode !== 0) throw new UserError(`could not create the database in ${dataDir}: ${complaint}`);
  }

  private spawnIn(folder: string, program: string, argsFor: (path: string) => string[]): ChildProcess {
    // Root opens `folder` and hands it down as descriptor 3. Linux lets the child in by that path even
    // when the folders above are closed to its account, so their permissions can stay as they are.
    const handed = this.account && process.platform === 'linux' ? [fs.openSync(folder, 'r')] : [];
    try {
      return spawn(join(this.binFolder, program), argsFor(handed.length > 0 ? '/proc/self/fd/3' : folder), {
        ...this.account,
        cwd: this.binFolder,
        detached: true,
        stdio: ['ignore', 'ignore', 'pipe', ...handed],
        env: { PATH: process.env.PATH, SystemRoot: process.env.SystemRoot, LC_ALL: 'C', TZ: 'UTC' },
      });
    } finally {
      for (const descriptor of handed) fs.closeSync(descriptor);
    }
  }
}

function writeDurably(path: string, text: string): void {
  const file = fs.openSync(path, 'w', 0o600);
  fs.writeSync(file, text);
  fs.fsyncSync(file);
  fs.closeSync(file);
}

function chownAll(folder: string, { uid, gid }: Account): void {
  for (const name of [...fs.readdirSync(folder, { recursive: true, encoding: 'utf8' }), '']) {
    fs.lchownSync(join(folder, name), uid, gid);
  }
}

/** Root keeps to the account that owns the data. A copy made by root is handed to `fallback`. */
function ownerOf(folder: string, fallback: Account): Account {
  const { uid, gid } = fs.statSync(folder);
  if (uid !== 0) return { uid, gid };
  chownAll(folder, fallback);
  return fallback;
}
