import { Controller, Get, ServiceUnavailableException } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import { BrokerClient } from '#libs/broker-client';
import { DatabaseProbe } from '#libs/store';
import { Operation } from '../http/operation.js';

const healthSchema = z.object({ status: z.literal('ok') });
type Health = z.infer<typeof healthSchema>;

@ApiTags('Health')
@Controller()
export class HealthController {
  constructor(
    private readonly database: DatabaseProbe,
    private readonly broker: BrokerClient,
  ) {}

  @Get('healthz')
  @Operation('The process is running; needs no sign-in', healthSchema)
  alive(): Health {
    return { status: 'ok' };
  }

  @Get('readyz')
  @Operation('Database and broker can be reached, or else 503; needs no sign-in', healthSchema)
  async ready(): Promise<Health> {
    const missing = [
      ...((await this.database.isReachable()) ? [] : ['database']),
      ...(this.broker.isReady ? [] : ['broker']),
    ];
    if (missing.length > 0)
      throw new ServiceUnavailableException(`Cannot reach the ${missing.join(' and the ')}`);
    return { status: 'ok' };
  }
}
