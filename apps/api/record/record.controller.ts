import { Controller, Get, Query, Req } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { type JsonWindow, type SampleWindow, toJsonWindow } from '#libs/protocol';
import { type Page, type RecordedReading, RecordRepository } from '#libs/store';
import { IdParam, Operation, PatientParam } from '../http/operation.js';
import {
  type List,
  listOf,
  listSchema,
  type PageQuery,
  pageQuery,
  type RangeQuery,
  rangeQuery,
} from '../http/paging.js';
import { Reanalysis, type ReanalysisQuery, reanalysisQuery } from './reanalysis.js';
import { readingSchema, windowSchema } from './record-schemas.js';

function windowList({ items, after }: Page<SampleWindow>, request: FastifyRequest): List<JsonWindow> {
  return listOf({ items: items.map(toJsonWindow), after }, request);
}

@ApiTags('Readings and windows')
@Controller('api/v1')
export class RecordController {
  constructor(
    private readonly record: RecordRepository,
    private readonly reanalysis: Reanalysis,
  ) {}

  @Get('patients/:id/readings')
  @Operation("A patient's readings, one a second, oldest first", listSchema(readingSchema))
  async readings(
    @PatientParam() id: string,
    @Query({ schema: rangeQuery }) query: RangeQuery,
    @Req() request: FastifyRequest,
  ): Promise<List<RecordedReading>> {
    return listOf(await this.record.readings(id, query, query), request);
  }

  @Get('patients/:id/reanalysis')
  @Operation(
    "A patient's readings computed again under another method or curve; nothing is stored",
    listSchema(readingSchema),
  )
  async reanalyse(
    @PatientParam() id: string,
    @Query({ schema: reanalysisQuery }) query: ReanalysisQuery,
    @Req() request: FastifyRequest,
  ): Promise<List<RecordedReading>> {
    return listOf(await this.reanalysis.readings(id, query), request);
  }

  @Get('patients/:id/windows')
  @Operation("A patient's raw windows, as they were sent", listSchema(windowSchema))
  async windows(
    @PatientParam() id: string,
    @Query({ schema: rangeQuery }) query: RangeQuery,
    @Req() request: FastifyRequest,
  ): Promise<List<JsonWindow>> {
    return windowList(await this.record.windows(id, query, query), request);
  }

  @Get('devices/:id/windows')
  @Operation("A device's raw windows, whoever wore it", listSchema(windowSchema))
  async deviceWindows(
    @IdParam() id: string,
    @Query({ schema: rangeQuery }) query: RangeQuery,
    @Req() request: FastifyRequest,
  ): Promise<List<JsonWindow>> {
    return windowList(await this.record.deviceWindows(id, query, query), request);
  }

  @Get('devices/:id/undated-windows')
  @Operation(
    "Windows whose gateway's clock could not be checked; they belong to no patient",
    listSchema(windowSchema),
  )
  async undatedWindows(
    @IdParam() id: string,
    @Query({ schema: pageQuery }) page: PageQuery,
    @Req() request: FastifyRequest,
  ): Promise<List<JsonWindow>> {
    return windowList(await this.record.undatedWindows(id, page), request);
  }
}
