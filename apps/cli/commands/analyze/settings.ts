import { readFile } from 'node:fs/promises';
import { type Curve, curveSchema, DEFAULT_METHOD, type Method, METHODS } from '#libs/oximetry';
import { naming } from '#libs/recordings';
import { UserError } from '#libs/runtime';

export function methodNamed(name: string = DEFAULT_METHOD): Method {
  const method = METHODS.find((known) => known === name);
  if (method) return method;
  throw new UserError(`there is no method "${name}"; choose from ${METHODS.join(', ')}`);
}

/** Takes a bare curve, or a fit that holds one under `curve`. */
export function readCurve(path: string): Promise<Curve> {
  return naming(path, async () => {
    const text = new TextDecoder().decode(await readFile(path));
    let json: unknown;
    try {
      json = JSON.parse(text);
    } catch {
      throw new UserError(
        'a curve file is JSON in UTF-8, such as {"kind":"linear","intercept":110,"slope":-25}',
      );
    }
    const parsed = curveSchema.safeParse(json instanceof Object && 'curve' in json ? json.curve : json);
    if (parsed.success) return parsed.data;
    const faults = parsed.error.issues.map(({ path, message }) =>
      [path.join('.'), message].filter(Boolean).join(': '),
    );
    throw new UserError(`not a usable curve: ${faults.join('; ')}`);
  });
}
