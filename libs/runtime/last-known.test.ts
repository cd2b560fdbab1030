import { LastKnown } from './last-known.js';

const down = () => Promise.reject(new Error('down'));

test('answers from memory only while the source fails, and never with what it has withdrawn', async () => {
  const known = new LastKnown();
  await expect(known.get('a', down)).rejects.toThrow('down');
  expect(await known.get('a', async () => 1)).toBe(1);
  expect(await known.get('a', async () => 2)).toBe(2);
  expect(await known.get('a', down)).toBe(2);
  expect(await known.get('a', async () => null)).toBeNull();
  await expect(known.get('a', down)).rejects.toThrow('down');
});
