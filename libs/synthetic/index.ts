export type { PatientEvent } from './events.js';
export * from './patient.js';
export * from './random.js';
