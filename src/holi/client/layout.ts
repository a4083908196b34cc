import { refType, showType, type Type, unitType } from '../../core/type.js';
import { checkIn } from '../../machine/invariants.js';
import { type Method, type Named, typeOfMethod } from '../../machine/value.js';
import type { CallScript, ClientMethod, Script } from './script.js';
import { anyValue, getter, signature } from './terms.js';

/** The lines of a client: its imports, its references, its methods and `main`. */
export function layOut(script: Script): string[] {
  const { end, holdings, names, roles } = script;
  const imports = end.build.publics
    .filter((method) => holdings.imported.has(method))
    .map(({ label, lambda }) => `import ${label} :(${showType(lambda.type)})`);
  const counters = [...roles]
    .filter(([, role]) => countsCalls(role))
    .map(([method]) => `int ${counterOf(method, script)} := 0;`);
  const saved = holdings.saved.map((named) => `fun ${holdings.savedAs(named)} := ${placeholder(named)};`);
  const hangs = !endsByAssume(script) && [...roles.values()].some(({ parts }) => parts.some((part) => part.hangs));
  const sections = [
    [...imports, ...counters],
    saved.length > 0 ? ['// What the client keeps for later. The first values are never used.', ...saved] : [],
    ...[...roles].map(([method, role]) => declaration(method, role, script)),
    hangs ? hangMethod(names.word('hang')) : [],
    ['main = {', ...indent(body(script.main, unitType, script)), '};'],
  ];
  return sections.filter((lines) => lines.length > 0).flatMap((lines) => ['', ...lines]);
}

function indent(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

function placeholder(named: Named): string {
  return named.kind === 'cell' ? getter(named, anyValue(refType(named.content))) : anyValue(typeOfMethod(named));
}

/** A run that has broken an invariant fails however it ends, so there the client need not loop to make no move. */
function endsByAssume({ end }: Script): boolean {
  return checkIn(end) !== undefined && !end.build.interface.has('assume');
}

function hangMethod(name: string): string[] {
  return [
    '// Never returns, because returning would be one more move.',
    `private ${name} (_:unit) :(unit) = { ${name}() };`,
  ];
}

/** Whether a part can serve any later call too. One that calls back could go on for ever once the library is fixed. */
function isQuiet(part: CallScript): boolean {
  return !part.lastCall && !part.hangs;
}

function countsCalls({ parts }: ClientMethod): boolean {
  return parts.length > 1 || !parts.every(isQuiet);
}

function counterOf(method: Method, { names }: Script): string {
  return names.word(`${names.of(method)}_calls`);
}

function declaration(method: Method, role: ClientMethod, script: Script): string[] {
  const { end, names } = script;
  const type = typeOfMethod(method);
  const visibility = end.build.interface.get(method.label) === method ? 'public' : 'private';
  const head = `${visibility} ${names.of(method)} ${signature(role.parameter ?? '_', type)} = {`;
  const idle = anyValue(type.result);
  const bodies = role.parts.map((part) => body(part, type.result, script));
  const last = role.parts.at(-1);
  if (!last) return [`${head} ${idle} }; // never called`];
  if (!isQuiet(last)) bodies.push([idle]);
  const counter = counterOf(method, script);
  const count = countsCalls(role) ? [`${counter} := !${counter} + 1;`] : [];
  return [head, ...indent([...count, ...cases(counter, bodies, 1)]), '};'];
}

/** Past this many cases they are split in halves, or a method called n times would take n² steps. */
const longestChain = 32;

/** Runs the body that the counter picks, the first for the value `first`. The last is for any later call too. */
function cases(counter: string, bodies: readonly string[][], first: number): string[] {
  if (bodies.length === 1) return bodies.flat();
  if (bodies.length <= longestChain) return chain(bodies, (at) => `!${counter} == ${first + at}`);
  const half = bodies.length >> 1;
  const halves = [cases(counter, bodies.slice(0, half), first), cases(counter, bodies.slice(half), first + half)];
  return chain(halves, () => `!${counter} < ${first + half}`);
}

function chain(branches: readonly string[][], condition: (at: number) => string): string[] {
  return branches.flatMap((lines, at) => {
    if (at < branches.length - 1) return [`${at > 0 ? ') else ' : ''}if ${condition(at)} then (`, ...indent(lines)];
    return lines.length === 1 && lines[0] === '()' ? [') else ()'] : [') else (', ...indent(lines), ')'];
  });
}

function body(part: CallScript, type: Type, script: Script): string[] {
  const lines = part.lines.flatMap((line) => (typeof line === 'string' ? line : line()));
  if (part.result !== undefined) return [...lines, part.result];
  if (part.hangs)
    lines.push('// The trace ends here.', endsByAssume(script) ? 'assume(0);' : `${script.names.word('hang')}();`);
  const last = lines.findLastIndex((line) => !line.startsWith('//'));
  const givesUnit = part.hangs || (part.lastCall && typeOfMethod(part.lastCall).result.kind === 'unit');
  if (type.kind === 'unit' && givesUnit && lines[last]?.endsWith(';'))
    return lines.with(last, lines[last].slice(0, -1));
  return [...lines, anyValue(type)];
}
