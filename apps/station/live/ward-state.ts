import type { LiveMessage, LiveReading, WardStatus, WardView } from '#libs/protocol';

export interface Heard {
  reading: LiveReading;
  /** On this page's own steady clock, so that no difference between clocks can hide or freshen a value. */
  atMs: number;
}

export interface WardState {
  connection: 'connecting' | 'live' | 'lost';
  /** Why the service refused the subscription. */
  refusal?: string;
  view?: WardView;
  status?: WardStatus;
  /** By patient, and never by bed: a bed's next patient cannot inherit a number. */
  newest: ReadonlyMap<string, Heard>;
}

export const INITIAL_STATE: WardState = { connection: 'connecting', newest: new Map() };

function keptFor(view: WardView | undefined, heard: Heard[]): Map<string, Heard> {
  const deviceByPatient = new Map(view?.beds.map(({ patient, device }) => [patient?.id, device]));
  const current = heard.filter(({ reading }) => deviceByPatient.get(reading.patient) === reading.device);
  return new Map(current.map((it) => [it.reading.patient, it]));
}

export function afterMessage(state: WardState, message: LiveMessage, nowMs: number): WardState {
  switch (message.event) {
    case 'snapshot': {
      const { readings, status, ...view } = message.data;
      const heard = readings.map((reading) => ({ reading, atMs: nowMs }));
      return { connection: 'live', view, status, newest: keptFor(view, heard) };
    }
    case 'readings': {
      const heard = message.data.map((reading) => ({ reading, atMs: nowMs }));
      return { ...state, newest: keptFor(state.view, [...state.newest.values(), ...heard]) };
    }
    case 'census':
      return { ...state, view: message.data, newest: keptFor(message.data, [...state.newest.values()]) };
    case 'status':
      return { ...state, status: message.data };
    case 'error':
      return { ...state, refusal: message.data.message };
    default:
      // From a newer service.
      return state;
  }
}
