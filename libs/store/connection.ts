import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { type Prisma, PrismaClient } from './generated/client.js';

export type Db = Prisma.TransactionClient;

const CONNECT_TIMEOUT_MS = 5000;
export const QUERY_TIMEOUT_MS = 20_000;

function configFor(url: string): pg.ClientConfig {
  return {
    connectionString: url,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    keepAlive: true,
    application_name: 'oxiward',
    // Prisma's adapter sends and reads times as if the session were in UTC.
    options: '-c TimeZone=UTC',
  };
}

export function createPrisma(url: string): PrismaClient {
  return new PrismaClient({
    adapter: new PrismaPg({ ...configFor(url), query_timeout: QUERY_TIMEOUT_MS }),
    // The other formats quote a query's arguments, which can be patients' names.
    errorFormat: 'minimal',
    transactionOptions: { maxWait: CONNECT_TIMEOUT_MS, timeout: QUERY_TIMEOUT_MS },
  });
}

/** A connection of its own, for locks that last as long as a session: Prisma offers only a pool. */
export async function openSession(url: string, config: pg.ClientConfig = {}): Promise<pg.Client> {
  const client = new pg.Client({ ...configFor(url), ...config });
  // A lost connection also fails the next query, which is where it is handled.
  client.on('error', () => undefined);
  await client.connect();
  return client;
}

/** The first half of an advisory lock's key. */
export const LOCK_CLASS = { migrations: 0x4f57_0001, ward: 0x4f57_0002, partitions: 0x4f57_0003 } as const;
