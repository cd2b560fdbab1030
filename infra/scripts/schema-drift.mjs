// Applies the migrations to a scratch database and compares it with the Prisma schema.
// On drift it prints the SQL that would close the gap, which is also how a new migration is drafted.
//   node infra/scripts/schema-drift.mjs [SCHEMA_FILE [MIGRATIONS_FOLDER]]
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PrismaPg } from '@prisma/adapter-pg';
import { bindMigrationAwareSqlAdapterFactory, ColumnTypeEnum } from '@prisma/driver-adapter-utils';
import * as engineBindings from '@prisma/schema-engine-wasm/schema_engine_bg';
import pg from 'pg';
import { ROOT } from './project.mjs';

const DRIFT_EXIT_CODE = 2;
// The adapter does not know the catalog's types "char" and name[], which read the same as text and text[].
const TEXT_TYPE_OF = new Map([
  [18, 25],
  [1003, 1009],
]);

/** @param {string} name */
const builtLibrary = (name) => import(new URL(`../../dist/libs/${name}/index.js`, import.meta.url).href);

/**
 * Prisma's native schema engine is a separate download, so its WebAssembly build is used.
 * @returns {Promise<typeof import('@prisma/schema-engine-wasm').SchemaEngine>}
 */
async function loadEngine() {
  const bindings = /** @type {Record<string, never> & { __wbg_set_wasm(exports: object): void }} */ (
    /** @type {unknown} */ (engineBindings)
  );
  const binary = readFileSync(
    new URL('schema_engine_bg.wasm', import.meta.resolve('@prisma/schema-engine-wasm')),
  );
  const { instance } = await WebAssembly.instantiate(binary, { './schema_engine_bg.js': bindings });
  bindings.__wbg_set_wasm(instance.exports);
  /** @type {() => void} */ (instance.exports.__wbindgen_start)();
  return bindings.SchemaEngine;
}

/**
 * Prisma's adapter, taught the types that the engine meets in PostgreSQL's catalog.
 * @param {pg.Pool} pool
 * @returns {PrismaPg}
 */
function catalogAdapter(pool) {
  const query = /** @type {(...args: unknown[]) => Promise<pg.QueryResult>} */ (pool.query.bind(pool));
  Object.assign(pool, {
    query: async (/** @type {unknown[]} */ ...args) => {
      const result = await query(...args);
      for (const field of result.fields ?? [])
        field.dataTypeID = TEXT_TYPE_OF.get(field.dataTypeID) ?? field.dataTypeID;
      return result;
    },
  });
  const factory = new PrismaPg(pool, { schema: 'public' });
  const connect = factory.connect.bind(factory);
  factory.connect = async () => {
    const adapter = await connect();
    const queryRaw = adapter.queryRaw.bind(adapter);
    adapter.queryRaw = async (statement) => {
      const result = await queryRaw(statement);
      // The one column that the engine will not take as text.
      const column = result.columnNames.indexOf('constraint_type');
      if (column >= 0) result.columnTypes[column] = ColumnTypeEnum.Character;
      return result;
    };
    return adapter;
  };
  return factory;
}

/**
 * @param {string} url
 * @param {string} schema
 * @returns {Promise<string>} the SQL that turns the database into the schema; empty if they agree
 */
async function differenceOf(url, schema) {
  const pool = new pg.Pool({ connectionString: url });
  try {
    const adapter = bindMigrationAwareSqlAdapterFactory(catalogAdapter(pool));
    const engine = await (
      await loadEngine()
    ).new({ datamodels: [['schema.prisma', schema]] }, () => {}, adapter);
    const files = [{ path: 'schema.prisma', content: schema }];
    const { exitCode, stdout } = await engine.diff({
      from: { tag: 'schemaDatasource', files, configDir: ROOT },
      to: { tag: 'schemaDatamodel', files },
      script: true,
      exitCode: true,
      filters: { externalTables: [], externalEnums: [] },
    });
    return exitCode === 0 ? '' : (stdout ?? 'The engine gave no SQL.');
  } finally {
    await pool.end();
  }
}

const [schemaFile = join(ROOT, 'prisma/schema.prisma'), migrations = join(ROOT, 'prisma/migrations')] =
  process.argv.slice(2);
const [{ EmbeddedPostgres }, { createLog }, { migrate }] = await Promise.all(
  ['embedded', 'runtime', 'store'].map(builtLibrary),
);
const scratch = mkdtempSync(join(tmpdir(), 'oxiward-drift-'));
const postgres = await EmbeddedPostgres.start(scratch, createLog('warn'));
try {
  await migrate(postgres.url, migrations);
  const difference = await differenceOf(postgres.url, readFileSync(schemaFile, 'utf8'));
  console.error(
    difference ? 'The migrations lack this, compared with the schema:' : 'The migrations match the schema.',
  );
  process.stdout.write(difference);
  if (difference) process.exitCode = DRIFT_EXIT_CODE;
} finally {
  await postgres.stop();
  rmSync(scratch, { recursive: true });
}
