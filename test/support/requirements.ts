import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const SYSTEM_FOLDERS = ['/usr/sbin', '/usr/local/sbin'];

export function findTool(...names) {
  const folders = [...(process.env.PATH ?? '').split(delimiter), ...SYSTEM_FOLDERS];
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** A path inside the folder of real recordings, which is not part of the project. */
export const referenceData = (...parts) => join(process.env.OXIWARD_REFERENCE_DATA ?? '', ...parts);

export const findChromium = () =>
  process.env.OXIWARD_CHROMIUM ?? findTool('chromium', 'chromium-browser', 'google-chrome');

function isPresent(need) {
  if (need === 'OXIWARD_REFERENCE_DATA') return Boolean(process.env[need]) && existsSync(referenceData());
  return Boolean(need === 'chromium' ? findChromium() : findTool(need));
}

/** `test` for something that needs system tools or reference data: says so and skips, or fails with CI=true. */
export function testNeeding(needs, name, body, timeoutMs?) {
  const missing = needs.filter((need) => !isPresent(need)).join(', ');
  if (!missing) return test(name, body, timeoutMs);
  if (process.env.CI === 'true') {
    return test(name, () => {
      throw new Error(`Needs ${missing}; with CI=true a test may not be skipped.`);
    });
  }
  process.stderr.write(`SKIPPED, needs ${missing}: ${name}\n`);
  return test.skip(`${name} (needs ${missing})`, body);
}
