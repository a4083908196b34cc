import type { Configuration } from '../machine/configuration.js';
import type { Model } from '../machine/model.js';

/** An assertion-free client that makes the library play the moves that lead to `end`, with the model's numbers. */
export function writeClient(_end: Configuration, _model: Model): string {
  throw new Error('clients cannot be written yet');
}
