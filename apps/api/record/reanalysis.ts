import { BadRequestException, Injectable } from '@nestjs/common';
import { z } from 'zod';
import { analyseStored, LEAD_IN_MS } from '#libs/attribution';
import { METHODS } from '#libs/oximetry';
import {
  CalibrationRepository,
  type DeviceEntry,
  DirectoryRepository,
  type Page,
  profileOf,
  type ProfileSettings,
  type RecordedReading,
  recordedReadingOf,
  RecordRepository,
} from '#libs/store';
import { calibrationId } from '../calibration/calibration-schemas.js';
import { flagField } from '../http/fields.js';
import { rangeQuery } from '../http/paging.js';

const MAX_LEAD_IN_WINDOWS = 3000;
/** Read beyond the limit, so that a page of one reading still moves on. */
const SPARE_WINDOWS = 10;

export const reanalysisQuery = rangeQuery.safeExtend({
  after: z
    .string()
    .regex(/^\d{1,14}$/, 'not from a `next` link')
    .optional()
    .describe('Set by the `next` link'),
  method: z.enum(METHODS).optional(),
  calibration: z
    .union([z.literal('stock'), calibrationId])
    .optional()
    .describe("A calibration's id, or `stock` for the method's own curve"),
  polarity: z.enum(['rise', 'dip']).optional(),
  swapChannels: flagField.optional(),
});
export type ReanalysisQuery = z.infer<typeof reanalysisQuery>;

function withSettings(device: DeviceEntry, changes: ProfileSettings): DeviceEntry {
  const assignments = device.assignments.map((it) => ({
    ...it,
    profile: profileOf({ ...it.profile.settings, ...changes }),
  }));
  return { ...device, assignments };
}

/** Computes readings from stored windows under other settings. It stores nothing, so what staff saw stands. */
@Injectable()
export class Reanalysis {
  constructor(
    private readonly record: RecordRepository,
    private readonly directory: DirectoryRepository,
    private readonly calibrations: CalibrationRepository,
  ) {}

  async readings(patientId: string, query: ReanalysisQuery): Promise<Page<RecordedReading>> {
    const { limit, to } = query;
    const afterMs =
      query.after === undefined ? Math.max(0, (query.from?.getTime() ?? 0) - 1) : Number(query.after);
    const after = new Date(afterMs);
    const leadIn = await this.record.windows(
      patientId,
      { from: new Date(afterMs - LEAD_IN_MS), to: after },
      { limit: MAX_LEAD_IN_WINDOWS },
    );
    const slice = await this.record.windows(patientId, { from: after, to }, { limit: limit + SPARE_WINDOWS });
    const changes = await this.changesOf(query);
    const devices = new Map(
      (await this.directory.devicesOf(patientId)).map((it) => [it.id, withSettings(it, changes)]),
    );

    const untilMs =
      slice.after === null ? (to?.getTime() ?? Infinity) - 1 : Math.max(afterMs + 1, slice.items.at(-1)!.t);
    const readings = analyseStored([...leadIn.items, ...slice.items], (id) => devices.get(id)).filter(
      ({ reading }) => reading.timeMs > afterMs && reading.timeMs <= untilMs,
    );
    const shown = readings.slice(0, limit);
    const deviceByAssignment = new Map(
      [...devices.values()].flatMap(({ id, assignments }) => assignments.map((it) => [it.id, id])),
    );
    return {
      items: shown.map(({ reading, assignmentId, profile }) =>
        recordedReadingOf(
          new Date(reading.timeMs),
          reading,
          deviceByAssignment.get(assignmentId!)!,
          profile.settings,
        ),
      ),
      after: readings.length > limit ? String(shown.at(-1)!.reading.timeMs) : slice.after && String(untilMs),
    };
  }

  /** Only what was asked for: the rest is each device's settings as they are now. */
  private async changesOf({
    method,
    calibration,
    polarity,
    swapChannels,
  }: ReanalysisQuery): Promise<ProfileSettings> {
    const changes = {
      ...(method && { method }),
      ...(polarity && { polarity }),
      ...(swapChannels !== undefined && { swapChannels }),
    };
    if (calibration === undefined) return changes;
    if (calibration === 'stock') return { ...changes, calibration: undefined, curve: undefined };
    const { curve } = await this.calibrations.get(calibration);
    if (!curve) throw new BadRequestException(`Calibration ${calibration} is a withdrawal, and has no curve`);
    return { ...changes, calibration, curve };
  }
}
