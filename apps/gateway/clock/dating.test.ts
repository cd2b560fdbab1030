import { createLog } from '#libs/runtime';
import { scratchFolder } from '../../../test/support/cli.js';
import { Outbox } from '../outbox/outbox.js';
import { Dating } from './dating.js';

const TRUE_OFFSET_MS = 1_900_000_000_000;
let outbox, steadyMs, wallOffsetMs;

beforeEach(async () => {
  outbox = await Outbox.open(scratchFolder(), 1e6);
  [steadyMs, wallOffsetMs] = [10_000, 0];
});
afterEach(() => outbox.close());

const start = ({ timeline = 'boot', trustClock = false } = {}) =>
  Dating.open(outbox, {
    clock: { timeline, steadyMs: () => steadyMs, wallMs: () => steadyMs + wallOffsetMs },
    trustClock,
    log: createLog('silent'),
  });
const stamp = (dating) => ({ epoch: dating.epoch, window: { t: steadyMs } });
const hearService = (dating, offsetMs = TRUE_OFFSET_MS) =>
  dating.confirm(steadyMs + offsetMs, steadyMs - 10, steadyMs + 10);

test('what was stamped in 1970 gets its true date when the service answers', async () => {
  const dating = await start();
  const early = stamp(dating);
  expect(dating.isConfirmed).toBe(false);
  steadyMs += 60_000;
  await hearService(dating);
  expect(dating.date(early)).toEqual({ t: TRUE_OFFSET_MS + 10_000 });
  expect(dating.status).toEqual({ skewMs: -TRUE_OFFSET_MS, steps: 0 });
});

test("a step of the machine's clock moves no date, and is counted", async () => {
  const dating = await start();
  await hearService(dating);
  wallOffsetMs = 123_456_789;
  expect(await dating.noticeStep()).toBe(true);
  expect(await dating.noticeStep()).toBe(false);
  expect(dating.date(stamp(dating))).toEqual({ t: TRUE_OFFSET_MS + 10_000 });
  expect(dating.status.steps).toBe(1);
});

test('a date that may have been sent never changes, through drift or a restart', async () => {
  const dating = await start();
  await hearService(dating);
  const sent = stamp(dating);
  await hearService(dating, TRUE_OFFSET_MS + 400);
  expect([dating.date(sent).t, dating.date(stamp(dating)).t]).toEqual([
    TRUE_OFFSET_MS + 10_000,
    TRUE_OFFSET_MS + 10_400,
  ]);
  const restarted = await start();
  await hearService(restarted, TRUE_OFFSET_MS + 5000);
  expect(restarted.date(sent).t).toBe(TRUE_OFFSET_MS + 10_000);
});

test('a restart of the gateway leaves its windows datable; a restart of the machine does not', async () => {
  const beforeRestart = stamp(await start());
  const sameBoot = await start();
  await hearService(sameBoot);
  expect(sameBoot.date(beforeRestart)).toEqual({ t: TRUE_OFFSET_MS + 10_000 });

  const beforeReboot = stamp(await start());
  const nextBoot = await start({ timeline: 'next boot' });
  await hearService(nextBoot);
  expect(nextBoot.date(beforeReboot)).toEqual({ t: 10_000, undated: true });
});

test('a disk that takes no writes does not keep windows from being dated', async () => {
  await outbox.close();
  jest.spyOn(outbox, 'epochs').mockResolvedValue(new Map());
  const dating = await start();
  await hearService(dating);
  expect([dating.isConfirmed, dating.date(stamp(dating))]).toEqual([true, { t: TRUE_OFFSET_MS + 10_000 }]);
});

test("a trusted clock's last word dates what the service never checked", async () => {
  const offline = await start();
  const early = stamp(offline);
  wallOffsetMs = TRUE_OFFSET_MS;
  await offline.noticeStep();
  expect((await start({ timeline: 'next boot', trustClock: true })).date(early)).toEqual({
    t: TRUE_OFFSET_MS + 10_000,
  });
});
