import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { Aedes, type Client, type PublishPacket } from 'aedes';
import { DOWNLINKS, gatewayTopic, parseUplinkTopic } from '#libs/protocol';
import {
  type Address,
  hashSecret,
  listenError,
  localAuthority,
  type Log,
  matchesHash,
  newSecret,
  type Running,
} from '#libs/runtime';
import { bridgeMqtt5, CONNECT_HEAD_BYTES, speaksMqtt5 } from './mqtt5-bridge.js';
import { PacketSizeGuard } from './packet-size-guard.js';

/** The dot keeps it from ever being a gateway's id. */
const SERVICE_USER = 'oxiward.service';
/** Well above the worker's limit, so that an oversized message still gets its reason from the worker. */
const MAX_PACKET_BYTES = 16 * 1024 * 1024;
const MAX_BYTES_BEFORE_SIGN_IN = 64 * 1024;
/** A subscriber that stops reading holds up deliveries to all others until it is dropped. */
const STALLED_READER_MS = 3000;
const CONNECT_TIMEOUT_MS = 30_000;
const MAX_QOS_2_IN_FLIGHT = 10_000;
/** Return code 3, "server unavailable", so that a gateway does not blame its password. */
const NO_DATABASE = Object.assign(new Error('no database'), {
  returnCode: 3,
});

export interface BrokerOptions extends Address {
  /** The gateway's password hash, or null if it has none. */
  passwordHashOf(gateway: string): Promise<string | null>;
  log: Log;
}

export interface EmbeddedBroker extends Running {
  /** With no credentials. */
  url: string;
  /** With the credentials of the worker and the API, which last for this run only. */
  serviceUrl: string;
  /** Closes the gateway's connections, after its password has changed. */
  disconnect(gateway: string): void;
}

/**
 * Forwards everything at QoS 0 and retains nothing. Aedes drops a QoS 1 message that a later QoS 0 one
 * overtakes, taking it for a duplicate; and what it would queue in memory has no limit.
 */
class ForwardingBroker extends Aedes {
  override publish(packet: PublishPacket, ...rest: [(error?: Error) => void]): void {
    super.publish({ ...packet, qos: 0, retain: false }, ...rest);
  }
}

function maySubscribe(user: string, filter: string): boolean {
  const own = [
    ...DOWNLINKS.map((channel) => gatewayTopic(user, channel)),
    `oxiward/v1/${user}/#`,
    `oxiward/v1/${user}/+`,
  ];
  return user === SERVICE_USER || own.includes(filter);
}

/** An MQTT broker on which each gateway may use its own topics and no others. */
export async function startBroker(options: BrokerOptions): Promise<EmbeddedBroker> {
  const { log } = options;
  const servicePassword = newSecret();
  const users = new Map<Client, string>();
  const hashOf = (user: string): Promise<string | null> =>
    user === SERVICE_USER ? Promise.resolve(hashSecret(servicePassword)) : options.passwordHashOf(user);

  const broker = new ForwardingBroker({
    drainTimeout: STALLED_READER_MS,
    maxInflightInbound: MAX_QOS_2_IN_FLIGHT,
    authenticate(client, user = '', password, done) {
      hashOf(user).then(
        (hash) => {
          const isKnown = hash !== null && matchesHash(password?.toString() ?? '', hash);
          if (isKnown && !client.closed) users.set(client, user);
          if (!isKnown) log.warn({ gateway: hash === null ? undefined : user }, 'Refused an MQTT sign-in');
          // Otherwise one gateway could throw another off by using its client id.
          client.id = `${user}/${client.id}`;
          client.clean = true;
          done(null, isKnown);
        },
        () => done(NO_DATABASE, false),
      );
    },
    authorizePublish(client, { topic }, done) {
      const user = client ? users.get(client) : undefined;
      if (user !== undefined && (user === SERVICE_USER || parseUplinkTopic(topic)?.gateway === user)) {
        done();
        return;
      }
      log.warn(
        { gateway: user, topic: topic.slice(0, 200) },
        "Closed a connection that published outside its gateway's topics",
      );
      done(new Error('not authorized'));
    },
    authorizeSubscribe(client, subscription, done) {
      done(null, maySubscribe(users.get(client) ?? '', subscription.topic) ? subscription : null);
    },
  });
  broker.on('clientError', (client, error) => {
    if (users.has(client))
      log.info({ gateway: users.get(client), cause: error.message }, 'An MQTT connection failed');
  });
  await broker.listen();

  const sockets = new Set<Socket>();
  const admit = (socket: Socket, head: Buffer): void => {
    socket.unshift(head);
    const client = broker.handle(speaksMqtt5(head) ? bridgeMqtt5(socket) : socket);
    const guard = new PacketSizeGuard(() =>
      users.has(client) ? MAX_PACKET_BYTES : MAX_BYTES_BEFORE_SIGN_IN,
    );
    // This listener sees each chunk as Aedes or the bridge takes it.
    socket.on('data', (chunk: Buffer) => {
      if (guard.admits(chunk)) return;
      log.warn({ gateway: users.get(client) }, 'Closed a connection that sent an oversized packet');
      socket.destroy();
    });
    client.conn.once('close', () => users.delete(client));
  };
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    socket.on('error', () => socket.destroy()).once('close', () => sockets.delete(socket));
    socket.setTimeout(CONNECT_TIMEOUT_MS, () => socket.destroy());
    socket.on('readable', function awaitHead() {
      const head = socket.read(CONNECT_HEAD_BYTES) as Buffer | null;
      if (!head) return;
      socket.setTimeout(0).off('readable', awaitHead);
      // Once the stream has settled after losing its listener, or it would not tell the next of what it holds.
      setImmediate(() =>
        head.length < CONNECT_HEAD_BYTES || socket.readableEnded ? socket.destroy() : admit(socket, head),
      );
    });
  });
  const stop = async (): Promise<void> => {
    server.close();
    await new Promise<void>((resolve) => broker.close(resolve));
    for (const socket of sockets) socket.destroy();
  };
  try {
    await once(server.listen({ host: options.host, port: options.port }), 'listening');
  } catch (error) {
    await stop();
    throw listenError(error, options, '--mqtt-port');
  }

  const authority = localAuthority({ host: options.host, port: (server.address() as AddressInfo).port });
  return {
    url: `mqtt://${authority}`,
    serviceUrl: `mqtt://${SERVICE_USER}:${servicePassword}@${authority}`,
    disconnect(gateway) {
      for (const [client, user] of users) if (user === gateway) client.close();
    },
    stop,
  };
}
