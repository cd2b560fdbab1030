import { WindowAnalyzer } from '#libs/oximetry';
import { SyntheticPatient } from '#libs/synthetic';

/** A synthetic patient's light as one long window. */
export function light(seconds, options = {}) {
  const { rateHz = 50 } = options;
  const patient = new SyntheticPatient({ seed: 1, pulseBpm: 72, spo2: 97, ...options });
  return { t: 0, rateHz, ...patient.next(Math.round(seconds * rateHz)) };
}

/** Light with one event, from 15.3 s to 35.3 s. */
export const lightWith = (event, seconds = 50) =>
  light(seconds, { events: [{ atS: 15.3, durationS: 20, ...event }] });

/** Both channels, each sample passed through `change(value, index, channel)`. */
export const altered = (window, change) => ({
  ...window,
  ir: window.ir.map((value, i) => change(value, i, 'ir')),
  red: window.red.map((value, i) => change(value, i, 'red')),
});

/** A long window cut into numbered ones of `size` samples. */
export function cut({ t, rateHz, ir, red }, size = rateHz) {
  return Array.from({ length: Math.ceil(ir.length / size) }, (_, seq) => ({
    t: t + Math.round((1000 * seq * size) / rateHz),
    rateHz,
    boot: 1,
    seq,
    ir: ir.slice(seq * size, (seq + 1) * size),
    red: red?.slice(seq * size, (seq + 1) * size),
  }));
}

/** The readings of one window or a list of them; element 0 is second 1. */
export function readingsOf(windows, settings = {}, options = {}) {
  const analyzer = new WindowAnalyzer(settings, options);
  return [windows].flat().flatMap((window) => analyzer.add(window));
}

/** The different values of a field from second `from` to second `to`. */
export const valuesOf = (readings, field, from = 1, to = readings.length) => [
  ...new Set(readings.slice(from - 1, to).map((reading) => reading[field])),
];

/** The largest distance from `truth`, from second `from` on; infinite where there is no value. */
export const worstError = (readings, field, truth, from = 1) =>
  Math.max(...readings.slice(from - 1).map((reading) => Math.abs((reading[field] ?? Infinity) - truth)));
