import type fc from 'fast-check';
import type { Module } from '../../src/core/program.js';
import { intType, type MethodType, methodType, refType, showType, unitType } from '../../src/core/type.js';
import { type Dice, rolled } from './random-dice.js';
import { usualFeatures } from './random-library.js';
import { including, type Known, type Scope } from './random-scope.js';
import { type Features, signature, TermWriter } from './random-terms.js';

/**
 * The text of a well-typed client that is compatible with the library, and cannot fail by itself. A few never end.
 * With `exceptions` it catches what the library raises, and throws and reverts, even where the rules forbid it.
 */
export function randomClient(library: Module, chosen: Partial<Features> = {}): fc.Arbitrary<string> {
  return rolled(400, (dice) => writeClient(library, dice, chosen));
}

const action = methodType(unitType, unitType);

const ownState: readonly Known[] = [
  { text: 'memory', type: refType(intType), isGlobal: true },
  { text: 'kept', type: refType(action), isGlobal: true },
];

function writeClient({ declarations }: Module, dice: Dice, chosen: Partial<Features>): string {
  const terms = new TermWriter(dice, { ...usualFeatures, ...chosen, assertions: false, everydayForms: false });
  const publics = declarations.flatMap((method): Known[] =>
    method.kind === 'method' && method.isPublic ? [{ text: method.name, type: method.lambda.type }] : [],
  );
  const scope = [...ownState, ...publics].reduce(including, []);
  const supplied = declarations.flatMap((wanted) =>
    wanted.kind === 'import' ? [callback(wanted.name, wanted.type, scope, terms, dice)] : [],
  );
  return [
    ...publics.map(({ text, type }) => `import ${text} :(${showType(type)})`),
    `int memory := 0; int fuel := ${dice.between(1, 3)}; fun kept := fun (u:unit) :(unit) -> ();`,
    ...supplied,
    `main = { let mine = ref 1 in ${calls(including(scope, { text: 'mine', type: refType(intType) }), dice.between(1, 4), terms, dice)} () }\n`,
  ].join('\n');
}

/** It calls back only while there is fuel, or most runs would never end. */
function callback(name: string, type: MethodType, outer: Scope, terms: TermWriter, dice: Dice): string {
  const scope = including(outer, { text: 'given', type: type.parameter });
  const exit = terms.features.exceptions ? dice.pick(['()', '()', 'throw', 'revert']) : '()';
  const attack = `fuel := !fuel - 1; ${calls(scope, dice.between(0, 2), terms, dice)} ${exit}`;
  const result = terms.value(type.result, scope, 0);
  return `public ${name} ${signature('given', type)} = { (if !fuel > 0 then (${attack}) else ()); ${result} };`;
}

/** Calls in a row, each of which may use what those before it gave. */
function calls(outer: Scope, count: number, terms: TermWriter, dice: Dice): string {
  let [scope, text] = [outer, ''];
  for (let left = count; left > 0; left--) {
    const method = dice.pick(scope.filter(({ type, text: name }) => type.kind === 'method' && name !== '(!kept)'));
    const name = terms.fresh('r');
    if (dice.percent(30)) text += `${terms.statement(scope, 0)};\n  `;
    const { result } = method.type as MethodType;
    const call = terms.call(method, scope, 1);
    const caught = terms.features.exceptions ? `(try { ${call} } catch { ${terms.value(result, scope, 0)} })` : call;
    text += `let ${name} = ${caught} in\n  `;
    scope = including(scope, { text: name, type: result });
  }
  return text;
}
