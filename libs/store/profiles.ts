import { type AnalysisSettings, DEFAULT_METHOD } from '#libs/oximetry';
import type { Db } from './connection.js';

export interface ProfileSettings extends AnalysisSettings {
  /** The calibration that `curve` came from. Without one, the method's stock curve is used. */
  calibration?: number;
}

/** Everything besides the samples that decides a reading. */
export interface AnalysisProfile {
  settings: ProfileSettings;
  /** The settings as JSON: equal for equal profiles. */
  text: string;
}

export function profileOf(given: ProfileSettings): AnalysisProfile {
  const settings = { ...given, method: given.method ?? DEFAULT_METHOD };
  return { settings, text: JSON.stringify(settings) };
}

export const DEFAULT_PROFILE = profileOf({ method: undefined, swapChannels: false });

/** Profiles are never changed or deleted, so their ids can be kept for good. */
export class ProfileIds {
  private readonly ids = new Map<string, number>();

  constructor(private readonly db: Db) {}

  async resolve(profiles: AnalysisProfile[]): Promise<number[]> {
    for (const { text } of profiles) {
      if (this.ids.has(text)) continue;
      const [row] = await this.db.$queryRaw<{ id: number }[]>`
        INSERT INTO analysis_profiles (settings) VALUES (${text}::jsonb)
        ON CONFLICT (settings) DO UPDATE SET settings = excluded.settings RETURNING id`;
      this.ids.set(text, row!.id);
    }
    return profiles.map(({ text }) => this.ids.get(text)!);
  }
}
