// What a second of two-channel 50 Hz signal costs. Run after `npm run build`: node test/benchmarks/oximetry.mjs
import { cpus } from 'node:os';
import { getHeapSpaceStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { DEFAULT_METHOD, METHODS, WindowAnalyzer } from '#libs/oximetry';
import { SyntheticPatient } from '#libs/synthetic';

const BUDGET_US = 50;
const BEDS = 200;
const SECONDS = 80;
const ROUNDS = 5;
/** Not timed: until the history is full, a second costs less. */
const WARM_UP_S = 10;
/** The smallest thing V8 allocates takes 12 bytes, so a figure under this is measuring noise. */
const MAX_BYTES_PER_SAMPLE = 0.5;

const CUTS = [
  [0, 2],
  [2, 42],
  [42, 50],
];

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

/** Windows by second, then by bed. */
function ward(beds, rateHz, seconds) {
  const patients = Array.from(
    { length: beds },
    (_, seed) =>
      new SyntheticPatient({ seed, rateHz, pulseBpm: 50 + ((seed * 37) % 90), spo2: 90 + (seed % 10) }),
  );
  return Array.from({ length: seconds }, (_, seq) =>
    patients.map((patient) => ({ t: 1.8e12 + 1000 * seq, rateHz, boot: 1, seq, ...patient.next(rateHz) })),
  );
}

/** Beds take turns, as in the worker, so each analyzer's state has left the cache by its next second. */
function feed(analyzers, seconds) {
  let values = 0;
  for (const windows of seconds)
    for (let bed = 0; bed < windows.length; bed++)
      values += analyzers[bed].add(windows[bed])[0].spo2 === null ? 0 : 1;
  return values;
}

function warmedUp(seconds, method, pleth) {
  const analyzers = seconds[0].map(() => new WindowAnalyzer({ method }, { pleth }));
  feed(analyzers, seconds.slice(0, WARM_UP_S));
  return analyzers;
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function cpuMicroseconds(seconds, method, pleth) {
  const timed = seconds.slice(WARM_UP_S);
  const rounds = Array.from({ length: ROUNDS }, () => {
    const analyzers = warmedUp(seconds, method, pleth);
    const before = process.cpuUsage();
    const values = feed(analyzers, timed);
    const { user, system } = process.cpuUsage(before);
    if (values < (timed.length * BEDS) / 2) throw new Error(`${method} gave too few values to be timed`);
    return (user + system) / (timed.length * BEDS);
  });
  return median(rounds);
}

function bytesPerAnalyzer(seconds, method, pleth) {
  const used = () => {
    collectGarbage();
    collectGarbage();
    return process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers;
  };
  const before = used();
  const wards = Array.from({ length: 10 }, () => warmedUp(seconds, method, pleth));
  return (used() - before) / wards.flat().length;
}

/**
 * Each second goes in as a short window, a long one and a last one that completes the reading. The first two
 * differ only in their number of samples. The median leaves out the calls in which the collector ran.
 */
function garbageBytes(seconds) {
  const youngBytes = () =>
    getHeapSpaceStatistics().find((space) => space.space_name === 'new_space').space_used_size;
  const allocatedBy = (work) => {
    const before = youngBytes();
    work();
    return youngBytes() - before;
  };
  const analyzers = seconds[0].map(() => new WindowAnalyzer({}, { pleth: true }));
  const bytes = CUTS.map(() => []);
  for (const windows of seconds) {
    CUTS.forEach(([from, to], cut) => {
      const parts = windows.map(({ t, rateHz, boot, seq, ir, red }) => ({
        t: t + (1000 * from) / rateHz,
        rateHz,
        boot,
        seq: CUTS.length * seq + cut,
        ir: ir.subarray(from, to),
        red: red.subarray(from, to),
      }));
      bytes[cut].push(allocatedBy(() => parts.forEach((part, bed) => analyzers[bed].add(part))) / BEDS);
    });
  }
  return bytes.map(median);
}

const seconds = ward(BEDS, 50, SECONDS);
const cases = [[DEFAULT_METHOD, true], ...METHODS.map((method) => [method, false])];
const rows = cases.map(([method, pleth]) => ({
  method,
  pleth,
  'CPU µs per second of signal': Number(cpuMicroseconds(seconds, method, pleth).toFixed(1)),
  'kB per device': Number((bytesPerAnalyzer(seconds, method, pleth) / 1000).toFixed(1)),
}));
console.log(`${cpus()[0].model}, Node ${process.version}; ${BEDS} beds, median of ${ROUNDS} rounds`);
console.table(rows);

const [short, long, withReading] = garbageBytes(seconds);
const [shortSamples, longSamples] = CUTS.map(([from, to]) => to - from);
const bytesPerSample = (long - short) / (longSamples - shortSamples);
console.log(
  `Allocated: ${short.toFixed(0)} B for a window of ${shortSamples} samples, ${long.toFixed(0)} B for one of ` +
    `${longSamples} (${bytesPerSample.toFixed(2)} B a sample), ${withReading.toFixed(0)} B with a reading and its pleth`,
);

const isWithinBudget =
  rows[0]['CPU µs per second of signal'] <= BUDGET_US && bytesPerSample < MAX_BYTES_PER_SAMPLE;
console.log(
  `${isWithinBudget ? 'Within' : 'OVER'} the budget of ${BUDGET_US} µs and no allocation per sample`,
);
process.exitCode = isWithinBudget ? 0 : 1;
