export * from './addresses.js';
export * from './condition.js';
export * from './last-known.js';
export * from './log.js';
export * from './secrets.js';
export * from './serial-task.js';
export * from './user-error.js';
export * from './within.js';

/** Something that was started and must be stopped. */
export interface Running {
  stop(): Promise<void>;
}
