import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { UserError } from '#libs/runtime';

const STATUS_LINE = 7;
const POLL_MS = 50;
const STOP_TIMEOUT_MS = 60_000;

const pathIn = (folder: string): string => join(folder, 'postmaster.pid');

/** What the server last wrote about itself in its data folder. */
export function readPostmasterFile(folder: string): { pid: number; isReady: boolean } | undefined {
  try {
    const lines = fs.readFileSync(pathIn(folder), 'utf8').split('\n');
    return { pid: Number(lines[0]), isReady: lines[STATUS_LINE]?.trim() === 'ready' };
  } catch {
    return undefined;
  }
}

/** After a reboot the recorded id may be anyone's, so the process must be seen to work in this folder. */
function isServerOf(folder: string, pid: number): boolean {
  if (!(pid > 0)) return false;
  try {
    if (process.platform !== 'linux') {
      return execFileSync('ps', ['-o', 'args=', '-p', String(pid)], { encoding: 'utf8' }).includes(
        `-D ${folder}`,
      );
    }
    const args = fs.readFileSync(`/proc/${pid}/cmdline`, 'utf8').split('\0');
    if (!args[0]!.endsWith('postgres')) return false;
    // Root in a container may not read another account's `cwd` link; the folder's marker serves as well.
    return args.includes(`cluster_name=${clusterName(folder)}`);
  } catch {
    return false;
  }
}

/** Marks a server's command line with the identity of its data folder. */
export function clusterName(folder: string): string {
  const { dev, ino } = fs.statSync(folder, { bigint: true });
  return `oxiward-${dev}-${ino}`;
}

/** Stops the server that a killed run left behind. The caller must hold the data folder's lock. */
export async function stopOrphanedServer(folder: string): Promise<void> {
  const pid = readPostmasterFile(folder)?.pid;
  if (pid === undefined) return;
  if (isServerOf(folder, pid)) process.kill(pid, 'SIGINT');
  for (let waitedMs = 0; isServerOf(folder, pid); waitedMs += POLL_MS) {
    if (waitedMs > STOP_TIMEOUT_MS)
      throw new UserError(`PostgreSQL (process ${pid}) of an earlier run does not stop`);
    await sleep(POLL_MS);
  }
  fs.rmSync(pathIn(folder), { force: true });
}
