import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { OXY_P_RATE_HZ, OxyPDecoder } from '#libs/protocol';
import { readingsOf, valuesOf, worstError } from '../../test/support/oximetry.js';
import { referenceData, testNeeding } from '../../test/support/requirements.js';
import { METHODS } from './index.js';

const NEEDS = ['OXIWARD_REFERENCE_DATA'];

function capture(name) {
  const samples = [];
  const decoder = new OxyPDecoder((event) => event.kind === 'sample' && samples.push(event));
  decoder.push(readFileSync(referenceData('captures', `oxyp-real-${name}.uart`)));
  decoder.end();
  const red = samples[0].red === undefined ? undefined : samples.map((sample) => sample.red);
  return { t: 0, rateHz: OXY_P_RATE_HZ, ir: samples.map((sample) => sample.ir), red };
}

function recording(set, name, rateHz) {
  const text = gunzipSync(readFileSync(referenceData('recordings', set, `${name}.csv.gz`))).toString();
  const rows = text
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').map(Number));
  return { t: 0, rateHz, ir: rows.map((row) => row[0]), red: rows.map((row) => row[1]) };
}

for (const [name, pulseBpm, ratio] of [
  ['spo2-11mA-4096nA', 77, 0.47],
  ['spo2-6.2mA-2048nA', 73, 0.53],
  ['spo2-20mA-8192nA', 69, 0.46],
  ['hr-2.8mA-2048nA', 68, null],
]) {
  testNeeding(NEEDS, `the Oxy_p capture ${name} reads about ${pulseBpm} bpm`, () => {
    const readings = readingsOf(capture(name)).slice(0, 24);
    expect(valuesOf(readings, 'quality', 8)).toEqual(['good']);
    expect(worstError(readings, 'pulseBpm', pulseBpm, 8)).toBeLessThan(4);
    if (ratio !== null) expect(worstError(readings, 'ratio', ratio, 8)).toBeLessThan(0.04);
  });
}

testNeeding(NEEDS, 'no method finds a value in a real empty probe', () => {
  const probes = [
    capture('nofinger-6.2mA-2048nA'),
    recording('sensor-off', 'nellcor-probe-off', 250),
    recording('sensor-off', 'oxiwear-unattached', 25),
  ];
  for (const window of probes) {
    for (const method of METHODS)
      expect(valuesOf(readingsOf(window, { method }), 'quality')).toEqual(['none']);
    const last = readingsOf(window, {}, { pleth: true }).at(-1);
    expect([last.reason, ...new Set(last.pleth)]).toEqual(['no-finger', 128]);
  }
});
