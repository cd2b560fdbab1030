import { Duplex } from 'node:stream';
import { generate, type Packet, parser } from 'mqtt-packet';
import { newSecret } from '#libs/runtime';

/** The shortest CONNECT packet, which is sure to hold the protocol level. */
export const CONNECT_HEAD_BYTES = 14;

/** MQTT 5's reason codes for 3.1.1's return codes 0 to 5. */
const CONNACK_REASONS = [0, 0x84, 0x85, 0x88, 0x86, 0x87];

export function speaksMqtt5(connectHead: Buffer): boolean {
  return connectHead.includes(Buffer.from('\x00\x04MQTT\x05', 'latin1'));
}

/**
 * Lets an MQTT 5 client use a 3.1.1 broker, by rewriting each packet. Properties are dropped: Oxiward's
 * topics use none, and the CONNACK says which features are missing.
 */
export function bridgeMqtt5(client: Duplex): Duplex {
  const [fromClient, fromBroker] = [parser(), parser({ protocolVersion: 4 })];
  const topicCounts = new Map<number | undefined, number>();
  let assignedId: string | undefined;

  const toOld = (packet: Packet): Packet => {
    if (packet.cmd === 'unsubscribe') topicCounts.set(packet.messageId, packet.unsubscriptions.length);
    if (packet.cmd !== 'connect') return packet;
    if (packet.clientId === '') assignedId = newSecret(8);
    return { ...packet, protocolVersion: 4, clientId: assignedId ?? packet.clientId };
  };
  const toNew = (packet: Packet): Packet => {
    if (packet.cmd === 'unsuback') {
      const granted = Array<number>(topicCounts.get(packet.messageId) ?? 1).fill(0);
      topicCounts.delete(packet.messageId);
      return { ...packet, granted };
    }
    if (packet.cmd !== 'connack') return packet;
    const properties = {
      sessionExpiryInterval: 0,
      sharedSubscriptionAvailable: false,
      subscriptionIdentifiersAvailable: false,
    };
    return {
      ...packet,
      reasonCode: CONNACK_REASONS[packet.returnCode ?? 0],
      properties: {
        ...properties,
        ...(assignedId !== undefined && { assignedClientIdentifier: assignedId }),
      },
    };
  };

  const bridge = new Duplex({
    read: () => client.resume(),
    write(chunk: Buffer, _encoding, done) {
      guarded(() => fromBroker.parse(chunk));
      if (client.writableNeedDrain) client.once('drain', done);
      else done();
    },
    destroy(error, done) {
      client.destroy();
      done(error);
    },
  });
  function guarded(work: () => unknown): void {
    try {
      work();
    } catch (error) {
      bridge.destroy(error as Error);
    }
  }
  fromClient.on(
    'packet',
    (packet) => bridge.push(generate(toOld(packet), { protocolVersion: 4 })) || client.pause(),
  );
  fromBroker.on('packet', (packet) => client.write(generate(toNew(packet), { protocolVersion: 5 })));
  for (const source of [fromClient, fromBroker]) source.on('error', (error: Error) => bridge.destroy(error));
  client.on('data', (chunk: Buffer) => guarded(() => fromClient.parse(chunk)));
  // The broker still reads what came before the end: a client may publish and hang up at once.
  client.once('close', () => bridge.push(null));
  return bridge;
}
