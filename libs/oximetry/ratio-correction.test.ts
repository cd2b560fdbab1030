import { altered, light } from '../../test/support/oximetry.js';
import { ratioCorrectionFrom, UnusableRecordingError } from './index.js';

/** The same pulse at both wavelengths, `ratioAt(index)` times as deep at 590 nm. */
function recording(ratioAt, window = light(25)) {
  const at590Nm = window.ir.map((value, i) => 40_000 * (value / 120_000) ** ratioAt(i));
  return { rateHz: 50, at590Nm, at805Nm: window.ir };
}

test("the factor undoes the patient's departure from the expected ratio", () => {
  expect(ratioCorrectionFrom(recording(() => 1.1))).toBeCloseTo(1 / 1.1, 2);
  expect(ratioCorrectionFrom({ ...recording(() => 3.6), expectedRatio: 4 })).toBeCloseTo(4 / 3.6, 1.5);
});

const zeroMean = altered(light(25), (value) => value - 119_000);

test.each([
  ['too short', recording(() => 1, light(10))],
  ['no-finger', recording(() => 1, light(25, { perfusionIndex: 0 }))],
  ['no DC level', { rateHz: 50, at590Nm: zeroMean.ir, at805Nm: zeroMean.ir }],
  ['wanders', recording((i) => 0.8 + i / 2500)],
  ['check the wavelengths', recording(() => 0.5)],
  ['3 samples at 590 nm', { ...recording(() => 1), at590Nm: [1, 2, 3] }],
  ['positive', { ...recording(() => 1), rateHz: NaN }],
])('a recording is refused with "%s"', (message, unusable) => {
  expect(() => ratioCorrectionFrom(unusable)).toThrow(UnusableRecordingError);
  expect(() => ratioCorrectionFrom(unusable)).toThrow(message);
});
