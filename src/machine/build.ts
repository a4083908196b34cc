import { List } from 'immutable';
import { constant } from '../arithmetic/integer.js';
import { featuresOf } from '../core/features.js';
import type { Program } from '../core/program.js';
import type { Declaration, Lambda, Term } from '../core/term.js';
import type { ListType } from '../core/type.js';
import { unreachable } from '../core/unreachable.js';
import type { Build, Configuration, Invariant } from './configuration.js';
import { evaluateIn } from './context.js';
import { opponent } from './game.js';
import { nothingKnown } from './knowledge.js';
import { mapMadeBy } from './maps.js';
import { type Cell, type Closure, list, type Method, type Named, pair, unit, type Value } from './value.js';

const starts = new WeakMap<Program, Configuration>();

/** The library build of Figure 2. O is to move, or in a linked program `main` is about to run. */
export function initialConfiguration(program: Program): Configuration {
  const start = starts.get(program) ?? makeStart(program);
  starts.set(program, start);
  return start;
}

/** Where the play that has come to `end` began. */
export function startOfPlay({ build }: Configuration): Configuration {
  const start = initialConfiguration(build.program);
  return build.drawn ? { ...start, build } : start;
}

function makeStart(program: Program): Configuration {
  const [build, store] = buildProgram(program);
  const counters = { k: 0, l: 0, steps: 0, made: 0, symbols: 0, definitions: 0 };
  const empty = {
    frames: undefined,
    known: { ...nothingKnown, clientsCells: clientsGlobals(build) },
    pc: undefined,
    trace: undefined,
  };
  const start: Configuration = { build, control: opponent, store: List(store), ...empty, ...counters };
  const main = program.client?.main;
  return main ? { ...evaluateIn(start, main, undefined, undefined), steps: 0 } : start;
}

function clientsGlobals({ program, globals }: Build): List<Cell> {
  const declared = (program.client?.declarations ?? []).map((each) => globals.get(each));
  return List(declared.filter((named) => named?.kind === 'cell'));
}

function buildProgram(program: Program): [Build, Value[]] {
  const declarations = [...program.library.declarations, ...(program.client?.declarations ?? [])];
  const globals = new Map<Declaration, Named>();
  const references: Cell[] = [];
  let id = 0;
  for (const declaration of declarations) {
    const named = namedBy(declaration, --id, references.length);
    globals.set(declaration, named);
    if (named.kind === 'cell') references.push(named);
  }
  for (const [imported, supplied] of program.links) globals.set(imported, globalOf(supplied, globals));
  const initialValue = (term: Term): Value => {
    if (term.kind === 'int') return constant(term.value);
    if (term.kind === 'unit') return unit;
    if (term.kind === 'fun') return closed(term, --id);
    if (term.kind === 'name' && term.binding.kind !== 'local') return globalOf(term.binding, globals);
    if (term.kind === 'binary' && term.operator === ',') return pair(initialValue(term.left), initialValue(term.right));
    if (term.kind === 'nil') return list(term.type, []);
    if (term.kind === 'binary' && term.operator === 'append') return list(...itemsOf(term, initialValue));
    if (term.kind === 'unary' && term.operator === 'map') return mapMadeBy(term, initialValue(term.operand));
    throw new Error('a first value takes a step to evaluate');
  };
  const store = declarations.flatMap((each) => (each.kind === 'reference' ? [initialValue(each.initial)] : []));
  const invariants = invariantsOf(program, globals);
  const features = featuresOf(program.library);
  const switches = switchesOf(program, globals);
  return [{ program, globals, references, invariants, features, switches, ...interfaceOf(program, globals) }, store];
}

/** A list that is written out is a chain of `append`s, which may be too long for the stack. */
function itemsOf(written: Term, evaluate: (term: Term) => Value): [ListType, Value[]] {
  const items: Term[] = [];
  let rest = written;
  for (; rest.kind === 'binary'; rest = rest.left) items.push(rest.right);
  if (rest.kind !== 'nil') throw new Error('a first value takes a step to evaluate');
  return [rest.type, items.reverse().map(evaluate)];
}

function switchesOf({ library }: Program, globals: ReadonlyMap<Declaration, Named>): Build['switches'] {
  return new Map(
    library.declarations.flatMap((each) =>
      each.kind === 'method' && each.enabledBy
        ? [[globalOf(each, globals) as Closure, globalOf(each.enabledBy, globals) as Cell] as const]
        : [],
    ),
  );
}

function lastTermOf(body: Term): Term {
  return body.kind === 'let' ? lastTermOf(body.body) : body;
}

function invariantsOf({ library }: Program, globals: ReadonlyMap<Declaration, Named>): Invariant[] {
  return library.declarations.flatMap((each) =>
    each.kind === 'method' && each.invariant
      ? [
          {
            method: globalOf(each, globals) as Closure,
            assertion: lastTermOf(each.lambda.body),
            isAlways: each.invariant === 'always',
          },
        ]
      : [],
  );
}

/** What a declaration declares. `address` is the next that is free. */
function namedBy(declaration: Declaration, id: number, address: number): Named {
  const label = declaration.name;
  switch (declaration.kind) {
    case 'method':
      return closed(declaration.lambda, id);
    case 'import':
      return { kind: 'abstract', id, label, type: declaration.type, revertsWith: declaration.revertsWith };
    case 'reference':
      return { kind: 'cell', id, label, address, content: declaration.content };
    default:
      return unreachable(declaration);
  }
}

function closed(lambda: Lambda, id: number): Closure {
  return { kind: 'closure', id, label: lambda.label, lambda, environment: undefined };
}

function globalOf(declaration: Declaration, globals: ReadonlyMap<Declaration, Named>): Named {
  const value = globals.get(declaration);
  if (!value) throw new Error(`${declaration.name} was not built`);
  return value;
}

function interfaceOf(
  { library }: Program,
  globals: ReadonlyMap<Declaration, Named>,
): Pick<Build, 'interface' | 'publics'> {
  const methods = new Map<string, Method>();
  const publics: Closure[] = [];
  for (const declaration of library.declarations) {
    if (declaration.kind === 'reference' || (declaration.kind === 'method' && !declaration.isPublic)) continue;
    const method = globalOf(declaration, globals) as Method;
    methods.set(declaration.name, method);
    if (declaration.kind === 'method') publics.push(method as Closure);
  }
  return { interface: methods, publics };
}
