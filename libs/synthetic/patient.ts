import { type Condition, conditionAt, type PatientEvent, type Vitals } from './events.js';
import { redToInfraredAbsorbance } from './optics.js';
import { pulseShape } from './pulse-shape.js';
import { SeededRandom } from './random.js';

export interface PatientOptions {
  seed: number;
  /** Default 50. */
  rateHz?: number;
  pulseBpm: number;
  spo2: number;
  /** Infrared swing over its level, in percent. Default 2. */
  perfusionIndex?: number;
  /** Default 14; 0 for none. */
  breathsPerMin?: number;
  /** Sensor noise, RMS in counts. Default 12. */
  noise?: number;
  /** Deviation of each beat's length, as a share of it. Default 0.005; 0.2 is like atrial fibrillation. */
  irregularity?: number;
  events?: PatientEvent[];
  /** Each event happens again this long after its last start. */
  repeatEveryS?: number;
}

export interface PatientTruth {
  pulseBpm: number;
  spo2: number;
  probeOn: boolean;
}

const FULL_SCALE_COUNTS = 2 ** 18 - 1;
const INFRARED_LEVEL_COUNTS = 120_000;
const RED_LEVEL_COUNTS = 95_000;
/** What an open reflective probe sees of the room. */
const PROBE_OFF_COUNTS = 900;
/** Events change slowly, so they are looked up this often and not at every sample. */
const CONDITION_RATE_HZ = 10;
/** What a breath does, to the baseline and to the beats as shares of their height, and to the rate. */
const BREATH = { baseline: 0.2, amplitude: 0.08, sinusArrhythmiaBpm: 1 };
/** Breathing and motion move venous blood, which holds less oxygen. */
const VENOUS_DEFICIT_POINTS = 25;
/** A slow heart rests for longer; its ejection does not stretch. */
const LONGEST_WAVE_S = 1.3;
const MOTION_BAND_HZ = { low: 0.5, high: 4 };
/** Lamp flicker as sampling aliases it. */
const FLICKER_HZ = 9.3;

/** Raw red and infrared counts from a finger, by Beer-Lambert: beats are dips. The same seed gives the same light. */
export class SyntheticPatient {
  private readonly random: SeededRandom;
  private readonly rateHz: number;
  private readonly resting: Vitals;
  private condition: Condition;
  private arterialRatio = 0;
  private venousRatio = 0;
  private sampleIndex = 0;
  private beatPhase: number;
  private beatStretch = 1;
  private breathPhase: number;
  private readonly jolt = { phase: 1, hz: 1, height: 0 };

  constructor(private readonly options: PatientOptions) {
    this.random = new SeededRandom(options.seed);
    this.rateHz = options.rateHz ?? 50;
    this.resting = {
      pulseBpm: options.pulseBpm,
      spo2: options.spo2,
      perfusionIndex: options.perfusionIndex ?? 2,
    };
    this.condition = this.conditionNow();
    this.beatPhase = this.random.next();
    this.breathPhase = this.random.next();
  }

  next(sampleCount: number): { ir: Int32Array; red: Int32Array } {
    const ir = new Int32Array(sampleCount);
    const red = new Int32Array(sampleCount);
    const { noise = 12, breathsPerMin = 14 } = this.options;
    const samplesPerLookUp = Math.ceil(this.rateHz / CONDITION_RATE_HZ);
    for (let i = 0; i < sampleCount; i++, this.sampleIndex++) {
      if (this.sampleIndex % samplesPerLookUp === 0) this.updateCondition();
      const { probeOn, perfusionIndex, ledGain } = this.condition;
      this.breathPhase = (this.breathPhase + breathsPerMin / 60 / this.rateHz) % 1;
      const breath = breathsPerMin > 0 ? Math.sin(2 * Math.PI * this.breathPhase) : 0;
      const swing = perfusionIndex / 100;
      const arterial = swing * (1 + BREATH.amplitude * breath) * this.advanceHeart(breath);
      const venous = swing * BREATH.baseline * breath + this.advanceMotion();
      const redAbsorbance = arterial * this.arterialRatio + venous * this.venousRatio;
      const irLight = probeOn
        ? ledGain * INFRARED_LEVEL_COUNTS * Math.exp(-arterial - venous)
        : PROBE_OFF_COUNTS;
      const redLight = probeOn ? ledGain * RED_LEVEL_COUNTS * Math.exp(-redAbsorbance) : PROBE_OFF_COUNTS;
      const ambient = this.ambientCounts();
      ir[i] = toCounts(irLight + ambient + noise * this.random.normal());
      red[i] = toCounts(redLight + ambient + noise * this.random.normal());
    }
    return { ir, red };
  }

  /** The state at the last sample given out. */
  truth(): PatientTruth {
    const { pulseBpm, spo2, probeOn } = this.condition;
    return { pulseBpm, spo2, probeOn };
  }

  private conditionNow(): Condition {
    const { events = [], repeatEveryS } = this.options;
    return conditionAt(this.sampleIndex / this.rateHz, this.resting, events, repeatEveryS);
  }

  private updateCondition(): void {
    this.condition = this.conditionNow();
    this.arterialRatio = redToInfraredAbsorbance(this.condition.spo2);
    this.venousRatio = redToInfraredAbsorbance(Math.max(0, this.condition.spo2 - VENOUS_DEFICIT_POINTS));
  }

  private advanceHeart(breath: number): number {
    const beatS = (60 / this.condition.pulseBpm) * this.beatStretch;
    this.beatPhase +=
      (1 + (BREATH.sinusArrhythmiaBpm * breath) / Math.max(1, this.condition.pulseBpm)) /
      (beatS * this.rateHz);
    if (this.beatPhase >= 1) {
      this.beatPhase %= 1;
      this.beatStretch = Math.max(0.4, 1 + (this.options.irregularity ?? 0.005) * this.random.normal());
    }
    return pulseShape(this.beatPhase * Math.max(1, Math.min(beatS, 60) / LONGEST_WAVE_S));
  }

  /** Half-waves of random length and height, one after another. */
  private advanceMotion(): number {
    const { jolt } = this;
    if (jolt.phase >= 1) {
      if (this.condition.motionPercent === 0) return 0;
      jolt.phase = 0;
      jolt.hz = this.random.between(MOTION_BAND_HZ.low, MOTION_BAND_HZ.high);
      jolt.height = (Math.SQRT2 * this.random.normal() * this.condition.motionPercent) / 100;
    }
    jolt.phase += (2 * jolt.hz) / this.rateHz;
    return jolt.height * Math.sin(Math.PI * Math.min(1, jolt.phase));
  }

  private ambientCounts(): number {
    const { ambientCounts } = this.condition;
    if (ambientCounts === 0) return 0;
    return (
      ambientCounts * (0.8 + 0.2 * Math.sin((2 * Math.PI * FLICKER_HZ * this.sampleIndex) / this.rateHz))
    );
  }
}

function toCounts(light: number): number {
  return Math.min(FULL_SCALE_COUNTS, Math.max(0, Math.round(light)));
}
