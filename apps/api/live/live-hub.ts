import { Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import { BrokerClient } from '#libs/broker-client';
import { HEARTBEAT_MS, wardTopic, type WardView, type WorkerMessage } from '#libs/protocol';
import { Condition, LastKnown, Log, messageOf, SerialTask } from '#libs/runtime';
import { WardRepository } from '#libs/store';
import type { LiveReader } from './live-reader.js';
import { WardFeed } from './ward-feed.js';

const CENSUS_POLL_MS = 250;

/** Joins the workers' messages and the census into a feed for each ward. */
@Injectable()
export class LiveHub implements OnModuleInit, OnApplicationShutdown {
  private readonly feeds = new Map<string, WardFeed>();
  private readonly views = new LastKnown<{ view: WardView; revision: number }>();
  private readonly condition: Condition;
  private readonly polling = new SerialTask(() => this.condition.watch(() => this.followCensus()));
  private heartbeat: NodeJS.Timeout | undefined;

  constructor(
    private readonly broker: BrokerClient,
    private readonly wards: WardRepository,
    private readonly log: Log,
  ) {
    this.condition = new Condition(log, {
      failed: 'Stations show the census as last known',
      recovered: 'Stations follow the census again',
    });
  }

  async onModuleInit(): Promise<void> {
    await this.broker.connect('api', {
      topics: [wardTopic('+')],
      onMessage: (topic, payload) => this.take(topic, payload),
    });
    this.polling.repeatEvery(CENSUS_POLL_MS);
    this.heartbeat = setInterval(() => this.feeds.forEach((feed) => feed.beat(Date.now())), HEARTBEAT_MS);
  }

  async onApplicationShutdown(): Promise<void> {
    clearInterval(this.heartbeat);
    void this.polling.stop();
    await this.broker.close();
  }

  /** False if there is no such ward. */
  async subscribe(reader: LiveReader, ward: string): Promise<boolean> {
    const view = await this.viewOf(ward);
    if (!view) return false;
    const feed = this.feedOf(ward);
    feed.show(view);
    if (reader.isOpen) feed.join(reader, Date.now());
    return true;
  }

  /** From one ward, or from all. */
  unsubscribe(reader: LiveReader, ward?: string): void {
    for (const [id, feed] of this.feeds) if (ward === undefined || ward === id) feed.readers.delete(reader);
  }

  private take(topic: string, payload: Buffer): void {
    try {
      const ward = topic.slice(wardTopic('').length);
      this.feedOf(ward).take(JSON.parse(payload.toString()) as WorkerMessage, Date.now());
    } catch (error) {
      this.log.error(
        { topic, error: error instanceof SyntaxError ? 'not JSON' : messageOf(error) },
        "A worker's message could not be read",
      );
    }
  }

  private async followCensus(): Promise<void> {
    const watched = [...this.feeds].filter(([, feed]) => feed.readers.size > 0).map(([ward]) => ward);
    if (watched.length === 0) return;
    for (const [ward, revision] of await this.wards.revisions(watched)) {
      const feed = this.feedOf(ward);
      const view = revision > feed.revision && (await this.viewOf(ward));
      if (view) feed.show(view);
    }
  }

  private viewOf(ward: string): Promise<{ view: WardView; revision: number } | null> {
    return this.views.get(ward, () => this.wards.view(ward));
  }

  private feedOf(ward: string): WardFeed {
    if (!this.feeds.has(ward)) this.feeds.set(ward, new WardFeed(ward));
    return this.feeds.get(ward)!;
  }
}
