import type { INestApplication } from '@nestjs/common';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';

/** The page at /api/docs and the document at /api/openapi.json. Both need a sign-in, like the rest. */
export function serveOpenApi(app: INestApplication): void {
  const about = new DocumentBuilder()
    .setTitle('Oxiward')
    .setDescription(
      'Wards, gateways, patients and their readings. Live values are on the WebSocket at /api/v1/live.',
    )
    .setVersion('1')
    .addBearerAuth({ type: 'http', bearerFormat: undefined })
    .addSecurityRequirements('bearer')
    .build();
  SwaggerModule.setup('api/docs', app, () => SwaggerModule.createDocument(app, about), {
    customSiteTitle: 'Oxiward API',
    jsonDocumentUrl: 'api/openapi.json',
    raw: ['json'],
    // Swagger's page would otherwise send the document's address to an outside validator.
    swaggerOptions: { validatorUrl: null },
  });
}
