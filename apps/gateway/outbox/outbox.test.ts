import { ClassicLevel } from 'classic-level';
import { DEFAULT_OUTBOX_MB } from '../../cli/commands/gateway-flags.js';
import { scratchFolder } from '../../../test/support/cli.js';
import { Outbox } from './outbox.js';

const entry = (seq) => ({
  epoch: 3,
  window: { device: 'd', boot: 1, seq, t: 5, rateHz: 50, ir: Int32Array.of(seq, 2) },
});
const seqsIn = async (outbox, isTaken = () => false) =>
  (await outbox.oldest(100, isTaken)).map(({ window }) => window.seq);

test('keeps windows, counts and epochs until they are removed, also over a restart', async () => {
  const folder = scratchFolder();
  const before = await Outbox.open(folder, 1e6);
  await before.saveEpoch(3, { offsetMs: 9, confirmed: true, timeline: 'a' });
  const queued = await before.append([0, 1, 2, 3].map(entry));
  await before.remove([queued[1].serial], 1);
  await before.remove([queued[1].serial], 0);
  const { counts } = before;
  await before.close();

  const after = await Outbox.open(folder, 1e6);
  expect(after.counts).toEqual({ ...counts, windows: 3, rejected: 1 });
  expect(await after.oldest(1, () => false)).toEqual([queued[0]]);
  expect(await after.epochs()).toEqual(new Map([[3, { offsetMs: 9, confirmed: true, timeline: 'a' }]]));
  await after.append([entry(4)]);
  expect(await seqsIn(after, (serial) => serial === queued[0].serial)).toEqual([2, 3, 4]);
  await after.remove([0, 2, 3, 4], 0);
  expect(after.counts).toMatchObject({ windows: 0, bytes: 0 });
  await after.close();
});

test('when full, drops the oldest and counts them', async () => {
  const outbox = await Outbox.open(scratchFolder(), 130);
  for (let seq = 0; seq < 10; seq++) await outbox.append([entry(seq)]);
  expect(await seqsIn(outbox)).toEqual([7, 8, 9]);
  expect(outbox.counts).toMatchObject({ windows: 3, dropped: 7 });
  await outbox.close();
});

test('by default holds 24 hours of 40 beds, even of 18-bit noise under the longest names', async () => {
  const noise = Int32Array.from({ length: 50 }, (_, i) => (i % 2) * (2 ** 18 - 1));
  const window = {
    device: 'd'.repeat(64),
    boot: 2 ** 47,
    seq: 2 ** 30,
    t: 2 ** 41,
    rateHz: 50,
    ir: noise,
    red: noise,
  };
  const outbox = await Outbox.open(scratchFolder(), 1e6);
  await outbox.append([{ epoch: 1, window }]);
  expect(outbox.counts.bytes * 40 * 86_400).toBeLessThan(DEFAULT_OUTBOX_MB * 2 ** 20);
  await outbox.close();
});

test('refuses a folder that is in use, or that a newer version wrote', async () => {
  const folder = scratchFolder();
  const first = await Outbox.open(folder, 1e6);
  await expect(Outbox.open(folder, 1e6)).rejects.toThrow('another gateway is using it');
  await first.close();
  const db = new ClassicLevel(folder);
  await db.put('state', '{"format":2}');
  await db.close();
  await expect(Outbox.open(folder, 1e6)).rejects.toThrow('newer Oxiward');
});
