import { createHash, randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type pg from 'pg';
import { messageOf, UserError, withoutCredentials } from '#libs/runtime';
import { LOCK_CLASS, openSession } from './connection.js';

interface Migration {
  name: string;
  sql: string;
  checksum: string;
}

// Prisma's own table, so that its tools agree with us on what has been applied.
const HISTORY_TABLE = `CREATE TABLE IF NOT EXISTS _prisma_migrations (
  id VARCHAR(36) PRIMARY KEY,
  checksum VARCHAR(64) NOT NULL,
  finished_at TIMESTAMPTZ,
  migration_name VARCHAR(255) NOT NULL,
  logs TEXT,
  rolled_back_at TIMESTAMPTZ,
  started_at TIMESTAMPTZ NOT NULL DEFAULT now(),
  applied_steps_count INTEGER NOT NULL DEFAULT 0
)`;

function readMigrations(folder: string): Migration[] {
  const names = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map((entry) => entry.name);
  return names.sort().map((name) => {
    const sql = readFileSync(join(folder, name, 'migration.sql'), 'utf8');
    return { name, sql, checksum: createHash('sha256').update(sql).digest('hex') };
  });
}

async function pendingOf(session: pg.Client, migrations: Migration[]): Promise<Migration[]> {
  const { rows: applied } = await session.query<{ name: string; checksum: string }>(
    `SELECT migration_name AS name, checksum FROM _prisma_migrations
     WHERE finished_at IS NOT NULL AND rolled_back_at IS NULL`,
  );
  for (const { name, checksum } of applied) {
    const known = migrations.find((migration) => migration.name === name);
    if (!known) {
      throw new UserError(
        `the database has migration ${name}, from a newer Oxiward or another program; upgrade, or use another database`,
      );
    }
    if (known.checksum !== checksum)
      throw new UserError(`migration ${name} has changed since it was applied to this database`);
  }
  return migrations.filter(({ name }) => !applied.some((row) => row.name === name));
}

async function apply(session: pg.Client, { name, sql, checksum }: Migration): Promise<void> {
  try {
    await session.query('BEGIN');
    await session.query(sql);
    await session.query(
      `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
       VALUES ($1, $2, $3, clock_timestamp(), 1)`,
      [randomUUID(), checksum, name],
    );
    await session.query('COMMIT');
  } catch (error) {
    throw new UserError(`migration ${name} failed and was rolled back: ${messageOf(error)}`);
  }
}

/** Applies what is missing, one transaction a file. Safe to call from several processes at once. */
export async function migrate(url: string, folder: string): Promise<void> {
  const migrations = readMigrations(folder);
  let session: pg.Client | undefined;
  try {
    session = await openSession(url);
    await session.query('SELECT pg_advisory_lock($1, 0)', [LOCK_CLASS.migrations]);
    await session.query(HISTORY_TABLE);
    for (const migration of await pendingOf(session, migrations)) await apply(session, migration);
  } catch (error) {
    if (error instanceof UserError) throw error;
    throw new UserError(
      `cannot use the database at ${withoutCredentials(url)} (DATABASE_URL): ${messageOf(error)}`,
    );
  } finally {
    await session?.end();
  }
}
