import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { Page } from '#libs/store';
import { textField, timeField } from './fields.js';

const MAX_LIMIT = 1000;

// Strict, like every schema here: a misspelt filter that was ignored would answer with other patients.
export const pageQuery = z.strictObject({
  limit: z.coerce.number().int().min(1).max(MAX_LIMIT).default(MAX_LIMIT),
  after: textField.optional().describe('Set by the `next` link'),
});
export type PageQuery = z.infer<typeof pageQuery>;

export const rangeQuery = pageQuery
  .extend({
    from: timeField.optional().describe('Included'),
    to: timeField.optional().describe('Not included'),
  })
  .refine(({ from, to }) => !from || !to || from <= to, { path: ['to'], error: 'must not be before from' });
export type RangeQuery = z.infer<typeof rangeQuery>;

export interface List<T> {
  items: T[];
  next: string | null;
}

export function listSchema(item: z.ZodType): z.ZodType {
  return z.object({ items: z.array(item), next: z.string().nullable().describe("The next page's URL") });
}

export function listOf<T>({ items, after }: Page<T>, request: FastifyRequest): List<T> {
  if (after === null) return { items, next: null };
  const next = new URL(request.url, `${request.protocol}://${request.host}`);
  next.searchParams.set('after', after);
  return { items, next: next.href };
}
