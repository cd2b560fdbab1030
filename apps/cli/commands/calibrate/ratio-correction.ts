import { ratioCorrectionFrom, UnusableRecordingError } from '#libs/oximetry';
import { openRecording, type RecordedWindow, type Recording } from '#libs/recordings';
import { UserError } from '#libs/runtime';
import type { CalibrateFlags } from '../calibrate.js';
import { recordingOptionsFrom } from '../recording-options.js';

/** Far more than the correction needs; it bounds what is held in memory. */
const MAX_WINDOWS = 600;

async function longestRun(recording: Recording): Promise<RecordedWindow[]> {
  let [longest, run]: [RecordedWindow[], RecordedWindow[]] = [[], []];
  for await (const window of recording.windows()) {
    if (window.gap) run = [];
    if (window.red) run.push(window);
    if (run.length > longest.length) longest = run;
    if (longest.length === MAX_WINDOWS) break;
  }
  return longest;
}

/** The recording's red channel holds the light at 590 nm, and its infrared channel that at 805 nm. */
export async function measureRatioCorrection(
  path: string,
  flags: CalibrateFlags,
  say: (note: string) => void,
): Promise<number> {
  const recording = await openRecording(path, recordingOptionsFrom(flags));
  if (!recording.hasRed)
    throw new UserError(
      `${path}: two channels are needed; pass --ir-column for 805 nm and --red-column for 590 nm`,
    );
  for (const note of recording.notes) say(`${path}: ${note}`);
  const run = await longestRun(recording);
  try {
    return ratioCorrectionFrom({
      rateHz: recording.rateHz,
      at590Nm: run.flatMap(({ red }) => [...red!]),
      at805Nm: run.flatMap(({ ir }) => [...ir]),
      expectedRatio: flags.expectedRatio,
    });
  } catch (error) {
    throw error instanceof UnusableRecordingError ? new UserError(`${path}: ${error.message}`) : error;
  }
}
