import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { ClassicLevel } from 'classic-level';
import { codeOf, messageOf, type Running, UserError } from '#libs/runtime';

/**
 * Creates the folder and keeps other processes out of it. The lock is LevelDB's: Node has no file lock of
 * its own, and unlike a pid file this one is released by the kernel however its holder ends.
 */
export async function lockDataDir(dataDir: string): Promise<Running> {
  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    const lock = new ClassicLevel(join(dataDir, 'lock'));
    await lock.open();
    return { stop: () => lock.close() };
  } catch (error) {
    const cause = (error as Error).cause ?? error;
    throw new UserError(
      codeOf(cause) === 'LEVEL_LOCKED'
        ? `another Oxiward is using ${dataDir}; stop it, or choose another folder with --data-dir`
        : `cannot use ${dataDir} as --data-dir: ${messageOf(cause)}`,
    );
  }
}
