import { once } from 'node:events';
import mqtt from 'mqtt';
import WebSocket from 'ws';
import { SyntheticPatient } from '#libs/synthetic';
import { atEnd } from './cli.js';
import { TOKEN } from './service.js';
import { eventually } from './wait.js';

/** Consecutive one-second JSON windows of a synthetic patient. */
export function windowsOf({
  device,
  fromMs,
  seconds,
  boot = 1,
  firstSeq = 0,
  pulseBpm = 72,
  spo2 = 97,
  ...physiology
}) {
  const patient = new SyntheticPatient({ seed: 1, pulseBpm, spo2, ...physiology });
  return Array.from({ length: seconds }, (_, i) => {
    const { ir, red } = patient.next(50);
    return { device, boot, seq: firstSeq + i, t: fromMs + 1000 * i, rateHz: 50, ir: [...ir], red: [...red] };
  });
}

export async function connectMqtt(url, options = {}) {
  const client = await mqtt.connectAsync(url, { reconnectPeriod: 0, ...options }, false);
  atEnd(() => client.endAsync(true));
  return client;
}

/** A Wi-Fi device that acts as its own gateway. */
export async function jsonSender(mqttUrl, credentials, options = {}) {
  const client = await connectMqtt(mqttUrl, { ...credentials, ...options });
  const topic = (channel) => `oxiward/v1/${credentials.username}/${channel}`;
  const acks = [];
  client.on('message', (_, payload) => acks.push(...JSON.parse(payload.toString())));
  await client.subscribeAsync(topic('acks'));
  const publish = (payload) =>
    client.publishAsync(topic('windows'), typeof payload === 'string' ? payload : JSON.stringify(payload), {
      qos: 1,
    });
  return {
    client,
    topic,
    acks,
    publish,
    /** Publishes one message, and gives its acknowledgements. */
    async send(payload, ackCount = Array.isArray(payload) ? payload.length : 1) {
      const before = acks.length;
      await publish(payload);
      await eventually(() => expect(acks).toHaveLength(before + ackCount));
      return acks.slice(before);
    },
  };
}

export async function openSocket(url, headers = { authorization: `Bearer ${TOKEN}` }) {
  const socket = new WebSocket(`${url.replace('http', 'ws')}/api/v1/live`, { headers });
  const messages = [];
  socket.on('message', (text) => messages.push(JSON.parse(text.toString())));
  await once(socket, 'open');
  atEnd(() => socket.terminate());
  const dataOf = (event) =>
    messages.filter((message) => message.event === event).map((message) => message.data);
  return { socket, messages, dataOf, readings: () => dataOf('readings').flat() };
}

/** A WebSocket reader of one ward, once it has its snapshot. */
export async function watchWard(url, ward, headers?) {
  const feed = await openSocket(url, headers);
  feed.socket.send(JSON.stringify({ event: 'subscribe', data: { ward } }));
  await eventually(() => expect(feed.dataOf('snapshot')).toHaveLength(1));
  return feed;
}
