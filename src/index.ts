export { check, makeClient, prove, replay } from './api/analyses.js';
export { HoliError } from './api/holi-error.js';
export { parse, parseAll } from './api/parse.js';
export { start, step } from './api/step.js';
export type * from './api/types.js';
