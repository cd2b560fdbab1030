import { stat } from 'node:fs/promises';
import { fitCurve } from '#libs/evaluation';
import { naming } from '#libs/recordings';
import { UserError } from '#libs/runtime';
import { print, protectInputs, writeWhole } from '../analyze/output.js';
import type { CalibrateFlags } from '../calibrate.js';
import { fitSummary } from './fit-summary.js';
import { pairsFromSet } from './pairs-from-set.js';
import { pairsFromTable } from './pairs-from-table.js';
import { measureRatioCorrection } from './ratio-correction.js';

const say = (note: string): void => console.error(note);

export async function runCalibrate(source: string, flags: CalibrateFlags): Promise<void> {
  if (flags.isosbestic) {
    const ratioCorrection = await measureRatioCorrection(source, flags, say);
    say('Experimental: this correction has never been tested on a person.');
    await print([
      flags.format === 'json'
        ? `${JSON.stringify({ ratioCorrection })}\n`
        : `--ratio-correction ${ratioCorrection}\n`,
    ]);
    return;
  }
  if (flags.expectedRatio !== undefined) throw new UserError('--expected-ratio belongs with --isosbestic');
  await protectInputs([source], [flags.out]);
  const isFolder = (await naming(source, () => stat(source))).isDirectory();
  const pairs = await (isFolder ? pairsFromSet(source, say) : pairsFromTable(source, flags, say));
  const { kind, referenceUncertainty, uncertainty } = flags;
  const fit = fitCurve(pairs, { kind, referenceUncertainty, otherUncertainties: uncertainty });

  const json = `${JSON.stringify(fit, null, 2)}\n`;
  if (flags.out !== undefined) await writeWhole(flags.out, [json]);
  await print([flags.format === 'json' ? json : fitSummary(fit)]);
  say(
    flags.out === undefined
      ? 'To keep the curve, pass --out FILE.'
      : `Use it with: oxiward analyze FILE --curve ${flags.out}`,
  );
}
