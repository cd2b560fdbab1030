export * from './attributed-analyzer.js';
