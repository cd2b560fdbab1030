// Plain JavaScript, because these scripts run before anything is installed.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const BUILD_INPUTS = ['apps', 'libs', 'prisma', 'tsconfig.json', 'package-lock.json'];
const NOT_BUILD_INPUT = /\.test\.ts$|[\\/]generated[\\/]/;

/**
 * Runs a program in the project's root, and ends this process if it fails.
 * @param {string} program
 * @param {string[]} args
 * @param {Record<string, string>} [env]
 * @returns {void}
 */
function run(program, args, env = {}) {
  const { status, error } = spawnSync(program, args, {
    cwd: ROOT,
    stdio: 'inherit',
    env: { ...process.env, ...env },
  });
  if (error) console.error(`Could not run ${program}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

/**
 * @param {string[]} paths files and folders under the root
 * @returns {string}
 */
function fingerprint(paths) {
  const hash = createHash('sha256').update(`${process.platform} ${process.arch}`);
  const files = paths.flatMap((path) =>
    statSync(join(ROOT, path)).isDirectory()
      ? readdirSync(join(ROOT, path), { recursive: true, encoding: 'utf8' }).map((name) => join(path, name))
      : [path],
  );
  for (const file of files.sort()) {
    if (NOT_BUILD_INPUT.test(file) || !statSync(join(ROOT, file)).isFile()) continue;
    hash.update(file).update(readFileSync(join(ROOT, file)));
  }
  return hash.digest('hex');
}

/**
 * Runs `step` unless `stamp` says that it already succeeded on these inputs.
 * @param {string} stamp
 * @param {string[]} inputs
 * @param {() => void} step
 * @returns {void}
 */
function whenStale(stamp, inputs, step) {
  const current = fingerprint(inputs);
  const path = join(ROOT, stamp);
  if (existsSync(path) && readFileSync(path, 'utf8') === current) return;
  step();
  writeFileSync(path, current);
}

/**
 * @param {string} lockFile
 * @returns {Record<string, { version?: string, optional?: boolean }>}
 */
function packagesIn(lockFile) {
  const path = join(ROOT, lockFile);
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')).packages : {};
}

/** @returns {void} */
export function install() {
  const installed = packagesIn('node_modules/.package-lock.json');
  const wanted = Object.entries(packagesIn('package-lock.json')).filter(([path, it]) => path && !it.optional);
  if (wanted.every(([path, it]) => installed[path]?.version === it.version)) return;
  console.error('Installing packages...');
  // No install scripts: Prisma's would download an engine, and every binary we use ships in its package.
  const args = ['ci', '--ignore-scripts', '--include=dev', '--no-audit', '--no-fund', '--loglevel=error'];
  const npm = process.env.npm_execpath;
  if (npm) run(process.execPath, [npm, ...args]);
  else run('npm', args);
}

/**
 * @param {{ force: boolean }} options
 * @returns {void}
 */
export function build({ force }) {
  if (force) rmSync(join(ROOT, 'dist/.built'), { force: true });
  whenStale('dist/.built', BUILD_INPUTS, () => {
    console.error('Building...');
    rmSync(join(ROOT, 'dist'), { recursive: true, force: true });
    // `generate` never runs the schema engine, but would download one unless told where it is.
    const offline = { PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: '1' };
    run(process.execPath, ['node_modules/prisma/build/index.js', 'generate', '--no-hints'], offline);
    // Types are checked by `npm run typecheck`; leaving that out here shortens the first start.
    run(process.execPath, ['node_modules/typescript/bin/tsc', '--noCheck']);
    chmodSync(join(ROOT, 'dist/apps/cli/main.js'), 0o755);
    run(process.execPath, ['node_modules/vite/bin/vite.js', 'build', 'apps/station', '--logLevel', 'warn']);
  });
}
