import { FairQueue } from './fair-queue.js';

const BULK = Buffer.alloc(1024 * 1024);
const SMALL = Buffer.alloc(700);

test('each turn has all the live messages, but only one bulk message, from each sender in turn', () => {
  const queue = new FairQueue();
  for (const [gateway, n] of [
    ['a', 1],
    ['a', 2],
    ['b', 1],
    ['b', 2],
  ])
    queue.add({ gateway, n, payload: BULK });
  const turns = [];
  while (!queue.isEmpty) {
    queue.add({ gateway: 'live', n: '', payload: SMALL });
    turns.push(
      queue
        .takeTurn()
        .map(({ gateway, n }) => gateway + n)
        .join(),
    );
  }
  expect(turns).toEqual(['a1,live', 'b1,live', 'a2,live', 'b2,live']);
});

test('a flood of small messages is taken in parts, in order', () => {
  const queue = new FairQueue();
  for (let n = 0; n < 1000; n++) queue.add({ gateway: 'a', n, payload: SMALL });
  const turns = [];
  while (!queue.isEmpty) turns.push(queue.takeTurn().map(({ n }) => n));
  expect(turns.length).toBeGreaterThan(10);
  expect(turns.flat()).toEqual([...Array(1000).keys()]);
});

test('when full, it turns away the sender that filled it and no other', () => {
  const queue = new FairQueue();
  const admitted = Array.from({ length: 100 }, () => queue.add({ gateway: 'flood', payload: BULK }));
  expect(admitted.filter(Boolean)).toHaveLength(64);
  expect(queue.add({ gateway: 'live', payload: SMALL })).toBe(true);
});
