import { PacketSizeGuard } from './packet-size-guard.js';

const PING = [0xc0, 0];
const publishOf = (length) => [0x30, (length % 128) | 0x80, length >> 7, ...Array(length).fill(0xff)];

test.each([
  [200, true],
  [201, false],
])('a packet of %d bytes against a limit of 200, cut at any point', (length, isAdmitted) => {
  const bytes = Uint8Array.from([...PING, ...publishOf(150), ...PING, ...publishOf(length)]);
  for (let cut = 0; cut < bytes.length; cut++) {
    const guard = new PacketSizeGuard(() => 200);
    expect(guard.admits(bytes.subarray(0, cut)) && guard.admits(bytes.subarray(cut))).toBe(isAdmitted);
  }
});
