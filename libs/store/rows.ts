import type { TimedReading } from '#libs/oximetry';
import { type ReceivedWindow, unpackBody } from '#libs/protocol';
import { Prisma } from './generated/client.js';
import type { AnalysisProfile, ProfileIds } from './profiles.js';

export interface AttributedReading {
  reading: TimedReading;
  /** Null when its samples belong to no patient. */
  assignmentId: number | null;
  profile: AnalysisProfile;
  /** Sent to the stations as it was computed. */
  live: boolean;
}

export interface ReadingWrite extends AttributedReading {
  deviceKey: number;
  /** Which of a statement's windows it came from, counting from 1. */
  source: number;
}

/** Times cross to the database as whole milliseconds, which are cheaper to send than dates. */
export function timeFromMs(column: string): Prisma.Sql {
  return Prisma.raw(`(timestamptz 'epoch' + ${column} * interval '1 millisecond')`);
}

export const READING_COLUMNS = Prisma.raw(
  'time, device_key, assignment_id, profile_id, pulse_bpm, spo2, ratio, perfusion_index, quality, live, reason',
);

/** A subquery with READING_COLUMNS and `source`. One array a column makes any number of rows one statement. */
export async function readingRows(writes: ReadingWrite[], profileIds: ProfileIds): Promise<Prisma.Sql> {
  const readings = writes.map((write) => write.reading);
  return Prisma.sql`(
    SELECT ${timeFromMs('ms')} AS time, quality_name::quality AS quality, * FROM unnest(
      ${readings.map((r) => r.timeMs)}::float8[],
      ${writes.map((w) => w.deviceKey)}::int[],
      ${writes.map((w) => w.assignmentId)}::int[],
      ${await profileIds.resolve(writes.map((w) => w.profile))}::int[],
      ${readings.map((r) => r.pulseBpm)}::real[],
      ${readings.map((r) => r.spo2)}::real[],
      ${readings.map((r) => r.ratio)}::real[],
      ${readings.map((r) => r.perfusionIndex)}::real[],
      ${readings.map((r) => r.quality)}::text[],
      ${writes.map((w) => w.live)}::bool[],
      ${readings.map((r) => r.reason)}::text[],
      ${writes.map((w) => w.source)}::int[]
    ) AS r(ms, device_key, assignment_id, profile_id, pulse_bpm, spo2, ratio, perfusion_index, quality_name, live, reason, source)
  )`;
}

export interface WindowRow {
  measuredAt: Date;
  receivedAt: Date;
  boot: bigint;
  seq: bigint;
  rateHz: number;
  body: Uint8Array;
}

export const WINDOW_ROW = Prisma.raw(
  'measured_at AS "measuredAt", received_at AS "receivedAt", boot, seq, rate_hz AS "rateHz", body',
);

export function windowOf(device: string, row: WindowRow): ReceivedWindow {
  const { boot, seq, measuredAt, rateHz, body } = row;
  return {
    device,
    boot: Number(boot),
    seq: Number(seq),
    t: measuredAt.getTime(),
    rateHz,
    receivedAtMs: row.receivedAt.getTime(),
    ...unpackBody(body),
  };
}
