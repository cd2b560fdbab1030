interface Span {
  atS: number;
  durationS: number;
}

/** The change takes `rampS` at the start of the event, and as long again after its end; 0 is a step. */
interface Ramped extends Span {
  rampS?: number;
}

export type PatientEvent =
  | (Ramped & { kind: 'desaturation'; spo2: number })
  | (Ramped & { kind: 'pulse-change'; pulseBpm: number })
  /** An index of 0 is a finger with no pulse in it. */
  | (Ramped & { kind: 'perfusion-change'; perfusionIndex: number })
  /** `strength` is the artefact's RMS in percent of the light level. */
  | (Span & { kind: 'motion'; strength?: number })
  | (Span & { kind: 'probe-off' })
  /** A flickering lamp adds up to `counts` to both channels. */
  | (Span & { kind: 'ambient-light'; counts?: number })
  /** Both LED currents are multiplied by `factor`; a large one drives the converter into clipping. */
  | (Span & { kind: 'gain-step'; factor: number });

export interface Vitals {
  pulseBpm: number;
  spo2: number;
  perfusionIndex: number;
}

/** The patient and the probe at one moment. */
export interface Condition extends Vitals {
  probeOn: boolean;
  motionPercent: number;
  ambientCounts: number;
  ledGain: number;
}

const DEFAULT_RAMP_S = 4;
const DEFAULT_MOTION_PERCENT = 3;
const DEFAULT_AMBIENT_COUNTS = 20_000;

function rampShare(event: Ramped, sinceStartS: number): number {
  const rampS = Math.min(event.rampS ?? DEFAULT_RAMP_S, event.durationS);
  if (sinceStartS < 0 || sinceStartS >= event.durationS + rampS) return 0;
  if (rampS === 0) return 1;
  return Math.min(1, sinceStartS / rampS, (event.durationS + rampS - sinceStartS) / rampS);
}

export function conditionAt(
  timeS: number,
  resting: Vitals,
  events: readonly PatientEvent[],
  repeatEveryS = Infinity,
): Condition {
  const { pulseBpm, spo2, perfusionIndex } = resting;
  const now = {
    pulseBpm,
    spo2,
    perfusionIndex,
    probeOn: true,
    motionPercent: 0,
    ambientCounts: 0,
    ledGain: 1,
  };
  for (const event of events) {
    const sinceStartS = (timeS - event.atS) % repeatEveryS;
    if (timeS < event.atS) continue;
    const isActive = sinceStartS < event.durationS;
    switch (event.kind) {
      case 'desaturation':
        now.spo2 += (event.spo2 - now.spo2) * rampShare(event, sinceStartS);
        break;
      case 'pulse-change':
        now.pulseBpm += (event.pulseBpm - now.pulseBpm) * rampShare(event, sinceStartS);
        break;
      case 'perfusion-change':
        now.perfusionIndex += (event.perfusionIndex - now.perfusionIndex) * rampShare(event, sinceStartS);
        break;
      case 'motion':
        if (isActive) now.motionPercent = event.strength ?? DEFAULT_MOTION_PERCENT;
        break;
      case 'probe-off':
        if (isActive) now.probeOn = false;
        break;
      case 'ambient-light':
        if (isActive) now.ambientCounts = event.counts ?? DEFAULT_AMBIENT_COUNTS;
        break;
      case 'gain-step':
        if (isActive) now.ledGain *= event.factor;
    }
  }
  return now;
}
