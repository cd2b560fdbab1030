import { applyDecorators, HttpCode, HttpStatus, Param } from '@nestjs/common';
import { ApiOperation, ApiResponse } from '@nestjs/swagger';
import { z } from 'zod';
import { idField, textField } from './fields.js';

const errorSchema = z.object({ statusCode: z.number(), message: z.string().describe('Names the cause') });

/** A route's summary, status and result, for the server and the OpenAPI document alike. */
export function Operation(summary: string, result?: z.ZodType, status?: HttpStatus): MethodDecorator {
  const code = status ?? (result ? HttpStatus.OK : HttpStatus.NO_CONTENT);
  return applyDecorators(
    HttpCode(code),
    ApiOperation({ summary }),
    ApiResponse({ status: code, description: 'Done', standardSchema: result }),
    ApiResponse({ status: '4XX', description: 'Refused', standardSchema: errorSchema }),
  );
}

/** The `:id` of a ward, gateway or device. */
export const IdParam = (): ParameterDecorator => Param('id', { schema: idField });

/** The `:id` of a patient. Any text will do, since an id that cannot exist is simply not found. */
export const PatientParam = (): ParameterDecorator => Param('id', { schema: textField });
