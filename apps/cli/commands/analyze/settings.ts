import { readFile } from 'node:fs/promises';
import { z } from 'zod';
import {
  type Curve,
  curveSchema,
  DEFAULT_METHOD,
  type Method,
  METHODS,
  RATIO_CORRECTION_LIMITS,
} from '#libs/oximetry';
import { naming } from '#libs/recordings';
import { messageOf, UserError } from '#libs/runtime';

const MAX_FAULTS = 3;

export function methodNamed(name: string = DEFAULT_METHOD): Method {
  const method = METHODS.find((known) => known === name);
  if (method) return method;
  throw new UserError(`there is no method "${name}"; choose from ${METHODS.join(', ')}`);
}

export function ratioCorrectionIn(text: string): number {
  const { min, max } = RATIO_CORRECTION_LIMITS;
  if (Number(text) >= min && Number(text) <= max) return Number(text);
  throw new UserError(`--ratio-correction takes a number from ${min} to ${max}, not "${text}"`);
}

export function readJson<T>(path: string, schema: z.ZodType<T>, what: string): Promise<T> {
  return naming(path, async () => {
    const bytes = await readFile(path);
    let json: unknown;
    try {
      // PowerShell redirects output as UTF-16.
      json = JSON.parse(new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : 'utf-8').decode(bytes));
    } catch (error) {
      throw new UserError(`the ${what} must be JSON: ${messageOf(error)}`);
    }
    const parsed = schema.safeParse(json);
    if (parsed.success) return parsed.data;
    const faults = parsed.error.issues
      .slice(0, MAX_FAULTS)
      .map((issue) => [issue.path.join('.'), issue.message].filter(Boolean).join(': '));
    throw new UserError(`not a usable ${what}: ${faults.join('; ')}`);
  });
}

/** A bare curve, or a fit that holds one under `curve`. */
const curveFileSchema = z.preprocess(
  (json) => (json instanceof Object && 'curve' in json ? json.curve : json),
  curveSchema,
);

export const readCurve = (path: string): Promise<Curve> => readJson(path, curveFileSchema, 'curve');
