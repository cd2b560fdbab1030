export * from './curve.js';
export { curveOf } from './published/methods.js';
export * from './ratio-correction.js';
export * from './reading.js';
export * from './settings.js';
export * from './window-analyzer.js';
