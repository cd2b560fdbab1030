const STATED_RATE =
  /(?:\bsampl(?:e|ing)[ _-]?(?:rate|freq(?:uency)?)|\bfs\b|abtastrate)[^\p{L}\d]*(?:(k?)hz[^\p{L}\d]*)?(\d+(?:[.,]\d+)?)\s*(k?)/iu;
/** A MAX3010x that averages delivers a fraction of its "sample rate". */
const AVERAGING = /averag/i;

/** The sample rate that the lines above a table state. */
export function rateStatedIn(preamble: string[]): number | undefined {
  if (preamble.some((text) => AVERAGING.test(text))) return undefined;
  const [, kiloBefore, digits, kiloAfter] =
    preamble.map((text) => STATED_RATE.exec(text)).find(Boolean) ?? [];
  return digits === undefined
    ? undefined
    : Number(digits.replace(',', '.')) * (kiloBefore || kiloAfter ? 1000 : 1);
}

/** The MAXM86161 has its LEDs built in; other Maxim parts drive whatever the board wires to them. */
const MAXM86161_LEDS: Partial<Record<number, 'ir' | 'red'>> = { 2: 'ir', 3: 'red' };
const LED_SEQUENCE_REGISTERS = ['0x20', '0x21', '0x22'];

/** The colour of each `LEDCn` column of a Maxim evaluation-kit export, from the registers listed above it. */
export function maximColoursIn(preamble: string[]): Map<string, 'ir' | 'red'> {
  const rows = preamble.map((text) => text.split(/[,;\t]/).map((cell) => cell.replaceAll('"', '').trim()));
  const nameRows = rows.filter((cells) => cells.some((cell) => /reg0x/i.test(cell)));
  const valueRows = rows.filter((cells) => cells.some((cell) => /^0x[\da-f]+$/i.test(cell)));
  const colours = new Map<string, 'ir' | 'red'>();
  LED_SEQUENCE_REGISTERS.forEach((address, i) => {
    const isRegister = (cell: string): boolean => cell.toLowerCase() === `maxm86161reg${address}`;
    const row = nameRows.findIndex((cells) => cells.some(isRegister));
    const value = Number(valueRows[row]?.[nameRows[row]!.findIndex(isRegister)]);
    // Each register sets two exposures: the earlier one in its low four bits.
    [value & 0xf, value >> 4].forEach((led, half) => {
      const colour = MAXM86161_LEDS[led];
      if (colour) colours.set(`ledc${2 * i + half + 1}`, colour);
    });
  });
  return colours;
}
