import { readBatch } from '#libs/protocol';
import { createLog } from '#libs/runtime';
import { scratchFolder } from '../../../test/support/cli.js';
import { Outbox } from '../outbox/outbox.js';
import { Sender } from './sender.js';

let outbox, sender, sent, nowMs, isReady, nextSeq;

beforeEach(async () => {
  [sent, nowMs, isReady, nextSeq] = [[], 0, true, 0];
  outbox = await Outbox.open(scratchFolder(), 1e9);
  const publish = (bytes) => {
    const { batch, verdicts } = readBatch(bytes, 0);
    return sent.push({ batch, atMs: nowMs, seqs: verdicts.map(({ window }) => window.seq) }) > 0;
  };
  sender = new Sender(
    outbox,
    { isReady: () => isReady, date: ({ window }) => window, publish, steadyMs: () => nowMs },
    createLog('silent'),
  );
});
afterEach(() => outbox.close());

const store = (count) =>
  outbox.append(
    Array.from({ length: count }, () => ({
      epoch: 0,
      window: { device: 'd', boot: 1, seq: nextSeq++, t: 0, rateHz: 50, ir: Int32Array.of(1) },
    })),
  );
const measure = async () => sender.offer(await store(1));
const acknowledge = ({ batch }, more = {}) => sender.acknowledge({ batch, rejected: [], ...more });
async function pass(seconds, eachSecond = async () => undefined) {
  for (let i = 0; i < seconds; i++) {
    nowMs += 1000;
    await eachSecond();
    await sender.tick();
  }
}

test('a window leaves the outbox only on the acknowledgement of its own batch', async () => {
  await measure();
  await acknowledge({ batch: sent[0].batch + 1 });
  await acknowledge(sent[0], { error: 'version 1 is unknown' });
  expect(outbox.counts.windows).toBe(1);
  await pass(2);
  await acknowledge(sent[1]);
  expect(outbox.counts.windows).toBe(0);
  await pass(60);
  expect(sent.map(({ seqs }) => seqs)).toEqual([[0], [0]]);
});

test('a rejected window leaves too, and is counted', async () => {
  await measure();
  await acknowledge(sent[0], { rejected: [{ index: 0, reason: 'too old' }] });
  expect(outbox.counts).toMatchObject({ windows: 0, rejected: 1 });
  expect(sender.lastRejection).toBe('too old');
});

test('a window refused for its date is kept, and tried again a minute later', async () => {
  await measure();
  await acknowledge(sent[0], { rejected: [{ index: 0, reason: 'in the future', keep: true }] });
  await pass(61);
  expect(outbox.counts).toMatchObject({ windows: 1, rejected: 0 });
  expect(sent.map(({ atMs }) => atMs)).toEqual([0, 60_000]);
});

test('after an outage the newest seconds go first, and then the backlog from its oldest', async () => {
  isReady = false;
  await pass(30, measure);
  isReady = true;
  await sender.tick();
  expect(sent.map(({ seqs }) => [seqs[0], seqs.at(-1)])).toEqual([
    [21, 29],
    [0, 20],
  ]);
});

test('with no answers, each new window still goes out at once, and resends back off', async () => {
  await store(5000);
  await pass(300, measure);
  const [live, resends] = [
    sent.filter(({ seqs }) => seqs.length === 1),
    sent.filter(({ seqs }) => seqs.length > 1),
  ];
  expect(live.map(({ seqs, atMs }) => seqs[0] - atMs / 1000)).toEqual(Array(300).fill(4999));
  expect(resends.length).toBeLessThan(15);
  expect(resends.at(-1).atMs - resends.at(-2).atMs).toBeGreaterThan(25_000);
});

test('the send window opens to four batches, and a backlog goes out exactly once', async () => {
  await store(10_000);
  await sender.tick();
  const inFlight = [];
  for (let answered = 0; answered < sent.length; answered++) {
    inFlight.push(sent.length - answered);
    await acknowledge(sent[answered]);
  }
  expect([inFlight[0], Math.max(...inFlight)]).toEqual([1, 4]);
  expect(sent.flatMap(({ seqs }) => seqs)).toEqual(Array.from({ length: 10_000 }, (_, i) => i));
  expect(outbox.counts.windows).toBe(0);
});

test('an answer that comes after its timeout still counts', async () => {
  await store(10);
  await pass(20);
  await acknowledge(sent[0]);
  expect(outbox.counts.windows).toBe(0);
});

test('what was in flight when the connection was lost is sent again without waiting', async () => {
  await measure();
  sender.connectionLost();
  await sender.tick();
  expect(sent.map(({ seqs }) => seqs)).toEqual([[0], [0]]);
});
