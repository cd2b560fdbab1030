import { z } from 'zod';
import { ID_PATTERN, ID_RULE } from '#libs/protocol';

/** Leaves room for a caller's clock being a little fast. */
const MAX_AHEAD_MS = 60_000;

export const idField = z.string().regex(ID_PATTERN, `must be ${ID_RULE}`);

export const textField = z
  .string()
  .trim()
  .max(200)
  .refine((text) => !/[\p{Cc}\p{Cs}]/u.test(text), 'must not hold control characters');

export const nameField = textField.min(1, 'must not be empty');

export const isoTime = z.iso.datetime({
  offset: true,
  error: 'must be an ISO 8601 time with a zone, such as 2030-01-31T08:00:00Z (in a URL, write + as %2B)',
});

export const timeField = isoTime
  .transform((text) => new Date(text))
  .refine(
    (time) => time.getTime() >= 0 && time.getUTCFullYear() <= 9999,
    'must be in the years 1970 to 9999',
  );

export const atField = timeField
  .refine((time) => time.getTime() <= Date.now() + MAX_AHEAD_MS, 'must not lie in the future')
  .optional()
  .describe('When it happened; now if left out');

export const flagField = z.enum(['true', 'false']).transform((text) => text === 'true');
