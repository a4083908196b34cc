import { keccak_256 } from '@noble/hashes/sha3.js';
import { findAll } from 'solidity-ast/utils.js';
import { accountNamed, ownAddress } from '../../../src/solidity/addresses.js';
import { compilationOf } from '../../../src/solidity/project/prepare.js';

// Plays that are written out move by move, so that what reads a play is tested without the machine that makes one.

export const [alice, bob, carol] = ['alice', 'bob', 'carol'].map(accountNamed);

export const word = (value) => BigInt.asUintN(256, BigInt(value)).toString(16).padStart(64, '0');
export const selector = (signature) => Buffer.from(keccak_256(Buffer.from(signature)).slice(0, 4)).toString('hex');
export const panic = selector('Panic(uint256)') + word(1);

export const number = (value) => ({ kind: 'number', value: BigInt(value) });
export const mapping = (...items) => ({ kind: 'mapping', items: items.map(([key, item]) => [word(key), item]) });

/** O's call. The parameters are integers, addresses or booleans. */
export function call(signature, values = [], rest = {}) {
  const [name, ...types] = signature.split(/[(,)]/);
  const typed = values.map((value, index) => {
    const type = types[index];
    return { type, kind: type.includes('int') ? 'integer' : type, value: BigInt(value) };
  });
  const data = (name === 'constructor' ? '' : selector(signature)) + values.map(word).join('');
  const usual = { sender: alice, target: ownAddress, ether: 0n, forced: [], readings: [] };
  return { player: 'O', kind: 'call', name, arguments: typed, data, ...usual, ...rest };
}

export function callOut(target, rest = {}) {
  const usual = { sender: ownAddress, ether: 0n, data: '', mode: 'call', readings: [] };
  return { player: 'P', kind: 'call', target, ...usual, ...rest };
}

const answerOf =
  (player, kind) =>
  (data = '', rest = {}) => ({ player, kind, data, forced: [], readings: [], ...rest });
export const returns = answerOf('P', 'ret');
export const reverts = answerOf('P', 'revert');
export const answers = answerOf('O', 'ret');
export const refuses = answerOf('O', 'revert');

export const deployed = [call('constructor()'), returns()];
export const quiet = { forced: [], readings: [], transaction: { block: {} } };
export const viewFails = (name, rest = {}) => ({ kind: 'view', name, data: selector(`${name}()`), ...quiet, ...rest });

/** A compiled file. `names` are those of the deployed contract, and then of those that it creates. */
export function compiled(text, names, { path = 'Subject.sol', evmVersion = undefined, invariants = undefined } = {}) {
  const contract = { name: names[0], evmVersion, invariants };
  const { output, diagnostics } = compilationOf({ library: { name: path, text }, contract });
  const compilation = output?.compilation;
  if (!compilation) throw new Error(diagnostics.map(({ message }) => message).join('\n'));
  const { tree } = compilation.sources[0];
  const definitions = names.map((name) => tree.nodes.find((node) => node.name === name).id);
  const asserts = [...findAll('FunctionCall', tree)].filter(({ expression }) => expression.name === 'assert');
  return {
    compilation,
    play: (moves, failure = undefined, contracts = []) => ({ definitions, moves, failure, contracts }),
    assertFails(index = 0) {
      const { src } = asserts[index];
      const [start, length] = src.split(':').map(Number);
      return { kind: 'assert', src, text: text.slice(start, start + length) };
    },
    state(variables, ether = undefined, kind = 0, address = ownAddress) {
      const definition = definitions[kind];
      const entries = compilation.artifacts[definition].storageLayout.storage.filter(({ label }) => label in variables);
      const storage = new Map(entries.map(({ astId, label }) => [astId, variables[label]]));
      return { address, definition, ether, storage };
    },
  };
}
