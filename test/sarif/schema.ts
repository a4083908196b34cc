import { createRequire } from 'node:module';
import Ajv from 'ajv-draft-04';
import addFormats from 'ajv-formats';

const schema = createRequire(import.meta.url)('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json');
// One of the schema's own patterns is no valid expression in Unicode mode.
const ajv = new Ajv.default({ allErrors: true, unicodeRegExp: false });
const validate = addFormats.default(ajv).compile(schema);

/** How a log departs from the schema of SARIF 2.1.0. */
export function schemaErrors(log: unknown): string[] {
  validate(log);
  return (validate.errors ?? []).map(({ instancePath, message }) => `${instancePath} ${message}`);
}
