#!/usr/bin/env node
// Lets forge use the npm compiler as if it were the native one, so that nothing is downloaded.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const load = createRequire(import.meta.url);

if (process.argv.includes('--version')) {
  // Loading the compiler to ask it would take most of a second.
  console.log(`solc, the solidity compiler\nVersion: ${load('solc/package.json').version}+commit.00000000`);
} else {
  process.stdout.write(load('solc').compile(readFileSync(0, 'utf8')));
}
