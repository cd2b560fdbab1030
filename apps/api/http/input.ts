import { BadRequestException, StandardSchemaValidationPipe } from '@nestjs/common';
import type { FastifyInstance } from 'fastify';

export const MAX_BODY_BYTES = 1024 * 1024;
const MAX_ISSUES_SHOWN = 10;

export const validationPipe = new StandardSchemaValidationPipe({
  transform: true,
  exceptionFactory: (issues) => {
    const lines = issues.slice(0, MAX_ISSUES_SHOWN).map(({ path = [], message }) => {
      const field = path.map((part) => String(typeof part === 'object' ? part.key : part)).join('.');
      return field === '' ? message : `${field}: ${message}`;
    });
    return new BadRequestException(lines.join('; '));
  },
});

/** JSON only. Many clients name that type on every request, so an empty body is taken as none. */
export function acceptJson(server: FastifyInstance): void {
  const parse = server.getDefaultJsonParser('error', 'error');
  server.removeAllContentTypeParsers();
  server.addContentTypeParser('application/json', { parseAs: 'string' }, (request, body: string, done) => {
    if (body === '') done(null, undefined);
    else void parse(request, body, done);
  });
}
