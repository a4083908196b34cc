// Runs solc's SMTChecker on one file, and prints `fails`, `proved` or `unknown`. It can hang, so it has its own process.
import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import solc from 'solc';

const [path, evmVersion] = process.argv.slice(2);
const modelChecker = { engine: 'chc', targets: ['assert'], solvers: ['z3'], showUnproved: true, showProvedSafe: true };
const input = {
  language: 'Solidity',
  sources: { [basename(path)]: { content: readFileSync(path, 'utf8') } },
  settings: { evmVersion, modelChecker },
};
const read = (name) => ({ contents: readFileSync(join(dirname(path), name), 'utf8') });
const { errors = [] } = JSON.parse(solc.compile(JSON.stringify(input), { import: read }));
const says = (words) => errors.some(({ message }) => words.test(message));
const isProved = says(/Assertion violation check is safe/) && !says(/Assertion violation might happen/);
console.log(says(/Assertion violation happens here/) ? 'fails' : isProved ? 'proved' : 'unknown');
