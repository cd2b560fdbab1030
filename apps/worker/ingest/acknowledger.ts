import { Injectable } from '@nestjs/common';
import { BrokerClient } from '#libs/broker-client';
import { gatewayTopic, type Rejection, type Verdict } from '#libs/protocol';
import { within } from '#libs/runtime';
import { HistoryAnalysis } from '../analysis/history-analysis.js';
import { Streams } from '../analysis/streams.js';
import { DeviceNotices } from '../live/device-notices.js';
import { type Delivery, rejected } from './delivery.js';
import { Recorder, type Recording } from './recorder.js';
import { RejectionCounter } from './rejection-counter.js';

/** Waiting for a late window's readings lets the sender find them at once, and paces its backlog. */
const HISTORY_PATIENCE_MS = 2000;

const NAME_REUSED: Rejection = {
  code: 'name-reused',
  reason:
    'another window is stored under this device, boot and seq; never restamp a window, and use a new boot number after a restart',
};

/** Answers a sender, but only after the commit. */
@Injectable()
export class Acknowledger {
  constructor(
    private readonly recorder: Recorder,
    private readonly history: HistoryAnalysis,
    private readonly streams: Streams,
    private readonly notices: DeviceNotices,
    private readonly rejections: RejectionCounter,
    private readonly broker: BrokerClient,
  ) {}

  /** `recording` holds the delivery's accepted windows, in their order. */
  async recordAndAnswer(delivery: Delivery, recording: Recording): Promise<void> {
    const outcomes = await this.recorder.record(recording);
    if (!outcomes) return;
    let hasLateWindows = false;
    for (const [i, { window, analysis }] of recording.windows.entries()) {
      const isLate = !analysis && outcomes[i] === 'new' && !window.undated;
      if (isLate) this.streams.learn(window, 'new');
      if (analysis && outcomes[i] === 'name-reused') this.streams.learn(window, 'name-reused');
      hasLateWindows ||= isLate;
    }
    if (hasLateWindows) await within(HISTORY_PATIENCE_MS, this.history.catchUp());
    let next = 0;
    const verdicts = delivery.verdicts.map((verdict) =>
      'window' in verdict && outcomes[next++] === 'name-reused' ? rejected(verdict, NAME_REUSED) : verdict,
    );
    this.answer(recording.gateway, delivery, verdicts);
  }

  refuse(gateway: string, delivery: Delivery, rejection: Rejection): void {
    this.answer(
      gateway,
      delivery,
      delivery.verdicts.map((verdict) => rejected(verdict, rejection)),
    );
  }

  private answer(gateway: string, delivery: Delivery, verdicts: Verdict[]): void {
    if (delivery.unreadable) this.rejections.add(gateway, delivery.unreadable);
    for (const verdict of verdicts) {
      if ('window' in verdict) continue;
      this.rejections.add(gateway, verdict.rejection);
      if (verdict.name.device !== null) this.notices.refused(verdict.name.device, Date.now());
    }
    const answer = delivery.acknowledge(verdicts);
    if (answer) this.broker.publish(gatewayTopic(gateway, answer.channel), answer.ack);
  }
}
