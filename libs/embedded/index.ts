export * from './broker.js';
export * from './data-dir.js';
export * from './postgres-server.js';
