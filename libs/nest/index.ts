export * from './nest-logger.js';
export * from './service-options.js';
