import { type Interval, ratioOfWindows } from '#libs/evaluation';
import type { AnalysisSettings } from '#libs/oximetry';
import type { RecordedWindow, Recording } from '#libs/recordings';

/** The pipeline has given its first value by then. */
const WARM_UP_S = 8;

/** What the readings as a whole suggest that the user should do. */
export async function noticesOn(
  recording: Recording,
  whole: Interval,
  { swapChannels }: AnalysisSettings,
): Promise<string[]> {
  const notices: string[] = [];
  const swappedS = whole.secondsWith('channels-swapped');
  if (swappedS > 0) {
    notices.push(
      `Red and infrared look swapped for ${swappedS} of ${whole.totalSeconds} s. A true deep desaturation looks ` +
        `the same, so check the sensor's order; if they are swapped, ${swapChannels ? 'leave out' : 'pass'} --swap-channels.`,
    );
  }
  const durationS = recording.durationMs / 1000;
  if (durationS < WARM_UP_S && whole.seconds.none === whole.totalSeconds) {
    const windows: RecordedWindow[] = [];
    for await (const window of recording.windows())
      windows.push(swapChannels && window.red ? { ...window, ir: window.red, red: window.ir } : window);
    const clip = ratioOfWindows(windows);
    const estimate = 'fault' in clip ? '' : ` Over the whole clip, R is about ${clip.ratio.toFixed(2)}.`;
    notices.push(
      `${durationS.toFixed(1)} s is too short for a reading; record at least ${WARM_UP_S} s.${estimate}`,
    );
  }
  return notices;
}
