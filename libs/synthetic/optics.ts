/** Molar extinction of haemoglobin, per cm per mol/L. */
const EXTINCTION_660_NM = { oxy: 319.6, deoxy: 3226.56 };
const EXTINCTION_940_NM = { oxy: 1214, deoxy: 693.44 };

// Beer-Lambert with equal paths gives R = 0.26 at 100 %, which no real probe shows: tissue scatters red
// light more, so it travels further, and by diffusion theory a path shortens with the square root of the
// absorption along it. These two constants are fitted so that 110 - 25 R reads the stated saturation to
// 0.3 points from 70 to 100 %. Below that the curve reads low, by about 3 points at 50 %.
const RED_PATH_GAIN = 1.444;
const BLOODLESS_TISSUE_EXTINCTION = 5200;

/** How much more a layer of blood of this saturation dims red light than infrared: the true R. */
export function redToInfraredAbsorbance(saturationPercent: number): number {
  const oxy = saturationPercent / 100;
  const red = oxy * EXTINCTION_660_NM.oxy + (1 - oxy) * EXTINCTION_660_NM.deoxy;
  const infrared = oxy * EXTINCTION_940_NM.oxy + (1 - oxy) * EXTINCTION_940_NM.deoxy;
  const pathRatio =
    RED_PATH_GAIN * Math.sqrt((BLOODLESS_TISSUE_EXTINCTION + infrared) / (BLOODLESS_TISSUE_EXTINCTION + red));
  return (pathRatio * red) / infrared;
}
