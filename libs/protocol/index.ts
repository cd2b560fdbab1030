export * from './oxy-p-decoder.js';
export type { OxyPFault } from './oxy-p-lines.js';
export * from './window.js';
