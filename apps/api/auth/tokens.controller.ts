import { Body, Controller, Delete, Get, HttpStatus, Param, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import { hashSecret, newSecret } from '#libs/runtime';
import { AccountRepository, type ApiToken } from '#libs/store';
import { isoTime, nameField } from '../http/fields.js';
import { Operation } from '../http/operation.js';
import { type List, listSchema } from '../http/paging.js';

const newToken = z.strictObject({ name: nameField });
const tokenSchema = z.object({ id: z.uuid(), name: z.string(), createdAt: isoTime });

@ApiTags('Sign-in')
@Controller('api/v1/tokens')
export class TokensController {
  constructor(private readonly accounts: AccountRepository) {}

  @Post()
  @Operation(
    'Make a bearer token; it is shown this once',
    tokenSchema.extend({ token: z.string() }),
    HttpStatus.CREATED,
  )
  async create(
    @Body({ schema: newToken }) { name }: z.infer<typeof newToken>,
  ): Promise<ApiToken & { token: string }> {
    const token = newSecret();
    return { ...(await this.accounts.createToken(name, hashSecret(token))), token };
  }

  @Get()
  @Operation('List the tokens', listSchema(tokenSchema))
  async list(): Promise<List<ApiToken>> {
    return { items: await this.accounts.tokens(), next: null };
  }

  @Delete(':id')
  @Operation('Revoke a token')
  revoke(@Param('id', { schema: z.uuid() }) id: string): Promise<void> {
    return this.accounts.revokeToken(id);
  }
}
