import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

function manifestPath(): string {
  return createRequire(import.meta.url).resolve('holi-debugger/package.json');
}

export function packageVersion(): string {
  return (JSON.parse(readFileSync(manifestPath(), 'utf8')) as { version: string }).version;
}

export function samplesFolder(): string {
  return join(dirname(manifestPath()), 'samples');
}
