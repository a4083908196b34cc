import type { Program } from '../language/program.js';
import type { Bounds } from '../language/syntax.js';
import type { Context } from './context.js';
import { checkPlainly } from './plain-search.js';
import type { Report } from './report.js';

export function check(program: Program, bounds: Bounds, context: Context): Report {
  return checkPlainly(program, bounds, context, false);
}
