import { Controller, Get, NotImplementedException } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';

@ApiExcludeController()
@Controller('api/v1/alarms')
export class AlarmsController {
  /** An empty list would tell a client that all is well, when in truth nothing is being checked. */
  @Get()
  list(): never {
    throw new NotImplementedException('This version raises no alarms');
  }
}
