export * from './curve.js';
export * from './reading.js';
export * from './settings.js';
export * from './window-analyzer.js';
