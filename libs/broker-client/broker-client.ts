import type { Socket } from 'node:net';
import mqtt, { type MqttClient } from 'mqtt';
import {
  codeOf,
  Condition,
  type Log,
  messageOf,
  newSecret,
  UserError,
  within,
  withoutCredentials,
} from '#libs/runtime';

const KEEPALIVE_S = 10;
const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 5000;
const CONNECT_TIMEOUT_MS = 10_000;
const CLOSE_TIMEOUT_MS = 1000;
/** With this much waiting for the socket, the broker is not reading and more would only fill memory. */
const MAX_UNSENT_BYTES = 16 * 1024 * 1024;
const REFUSED_CREDENTIALS = ['4', '5', '134', '135'];

export interface BrokerSettings {
  url: string;
  /** Used in place of any credentials in the URL. */
  credentials?: { username: string; password: string } | undefined;
}

export interface BrokerHandlers {
  topics: string[];
  onMessage(topic: string, payload: Buffer): void;
  onLost?(): void;
}

/**
 * An MQTT connection that keeps reconnecting, with backoff. Everything goes at QoS 0 in a clean session:
 * delivery is assured from end to end by the outbox and the worker's acknowledgement, not by the broker.
 */
export class BrokerClient {
  private client: MqttClient | undefined;
  private subscribed = false;
  private readonly condition: Condition;

  constructor(
    private readonly settings: BrokerSettings,
    log: Log,
  ) {
    const broker = withoutCredentials(settings.url);
    this.condition = new Condition(log, {
      failed: `No connection to the broker at ${broker}; retrying`,
      recovered: `Connected to the broker at ${broker}`,
    });
  }

  get isReady(): boolean {
    return this.subscribed;
  }

  /** Settles with the first attempt: a UserError if it failed. Further attempts follow either way. */
  connect(role: string, handlers: BrokerHandlers): Promise<void> {
    const url = new URL(this.settings.url);
    const { username, password } = this.settings.credentials ?? {
      username: decodeURIComponent(url.username),
      password: decodeURIComponent(url.password),
    };
    const client = mqtt.connect(withoutCredentials(this.settings.url), {
      ...(username !== '' && { username, password }),
      clientId: `oxiward-${role}-${newSecret(4)}`,
      keepalive: KEEPALIVE_S,
      connectTimeout: CONNECT_TIMEOUT_MS,
      reconnectPeriod: FIRST_RETRY_MS,
      reconnectOnConnackError: true,
      resubscribe: false,
      queueQoSZero: false,
    });
    this.client = client;
    client.on('message', (topic, payload) => handlers.onMessage(topic, payload));
    client.on('reconnect', () => {
      // The jitter keeps a hospital's gateways from all returning in the same instant.
      const doubledMs = Math.min(LONGEST_RETRY_MS, 2 * client.options.reconnectPeriod!);
      client.options.reconnectPeriod = doubledMs * (0.75 + Math.random() / 4);
    });

    return new Promise((resolve, reject) => {
      let firstAttemptIsOver = false;
      let isExplained = false;
      const fail = (error: unknown): void => {
        const refused = REFUSED_CREDENTIALS.includes(codeOf(error) ?? '');
        const cause = refused ? 'it refused the user name or password' : messageOf(error);
        const isFirstFailure = !firstAttemptIsOver;
        firstAttemptIsOver = isExplained = true;
        if (isFirstFailure) {
          reject(
            new UserError(`cannot use the broker at ${withoutCredentials(url.href)} (MQTT_URL): ${cause}`),
          );
        } else this.condition.fail(cause);
      };
      client.on('error', fail);
      client.on('close', () => {
        if (!client.disconnecting && !isExplained) fail('it closed the connection');
        isExplained = false;
        if (!this.subscribed) return;
        this.subscribed = false;
        handlers.onLost?.();
      });
      client.on('connect', () => {
        (client.stream as Partial<Socket>).setNoDelay?.(true);
        client.subscribeAsync(handlers.topics, { qos: 0 }).then(
          () => {
            client.options.reconnectPeriod = FIRST_RETRY_MS;
            this.subscribed = firstAttemptIsOver = true;
            this.condition.recover();
            resolve();
          },
          (error: unknown) => {
            fail(`subscribing failed (${messageOf(error)})`);
            client.stream.destroy();
          },
        );
      });
    });
  }

  /** Whether the message was handed to the socket. */
  publish(topic: string, payload: Uint8Array | object): boolean {
    if (!this.subscribed || !this.client || this.client.stream.writableLength > MAX_UNSENT_BYTES)
      return false;
    const bytes =
      payload instanceof Uint8Array
        ? Buffer.from(payload.buffer, payload.byteOffset, payload.length)
        : JSON.stringify(payload);
    this.client.publish(topic, bytes);
    return true;
  }

  async close(): Promise<void> {
    if (!this.client) return;
    await within(CLOSE_TIMEOUT_MS, this.client.endAsync(!this.subscribed));
    this.client.stream.destroy();
  }
}
