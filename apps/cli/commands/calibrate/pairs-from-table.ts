import { type CalibrationPair, faultOfPair } from '#libs/evaluation';
import { naming, readSmallTable } from '#libs/recordings';
import { UserError } from '#libs/runtime';
import type { CalibrateFlags } from '../calibrate.js';

const RATIO = /^(r|ratio|rvalue|rratio|ratior|ratioofratios|ror)$/;
const SPO2 = /^(ref|reference|true)?(s[ap][o0]2|saturation)(ref|reference)?(pct|percent)?$|^ref(erence)?$/;
const GROUP = /^(group|subject|patient|person|participant|volunteer|clip)(id|no|name)?$/;

export function pairsFromTable(
  path: string,
  flags: CalibrateFlags,
  say: (note: string) => void,
): Promise<CalibrationPair[]> {
  return naming(path, async () => {
    const fields = {
      ratio: { heading: RATIO, flag: '--ratio-column', stated: flags.ratioColumn },
      spo2: { heading: SPO2, flag: '--spo2-column', stated: flags.spo2Column },
      group: { heading: GROUP, flag: '--group-column', stated: flags.groupColumn },
    };
    const table = await readSmallTable(path, fields, flags);
    const [ratios, references] = [table.numbers('ratio'), table.numbers('spo2')];
    const groups = flags.groupColumn !== 'none' && table.has('group') ? table.texts('group') : undefined;

    return table.lines.flatMap((line, i) => {
      const pair = { ratio: ratios[i]!, spo2: references[i]!, group: groups?.[i] };
      if (Number.isNaN(pair.ratio + pair.spo2)) {
        say(`${path}: line ${line} lacks a value and is left out.`);
        return [];
      }
      const fault =
        pair.group === '' ? 'its group is blank; fill it in, or pass --group-column none' : faultOfPair(pair);
      if (fault) throw new UserError(`line ${line}: ${fault}`);
      return [pair];
    });
  });
}
