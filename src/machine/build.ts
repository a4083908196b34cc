import { List } from 'immutable';
import { constant } from '../arithmetic/integer.js';
import type { Program } from '../core/program.js';
import type { Declaration, Lambda, ReferenceDeclaration } from '../core/term.js';
import { intType } from '../core/type.js';
import { type Build, type Configuration, stemOf } from './configuration.js';
import { evaluateIn } from './context.js';
import { opponent } from './game.js';
import { nothingKnown } from './knowledge.js';
import type { Cell, Closure, Method, Named, Value } from './value.js';

const starts = new WeakMap<Program, Configuration>();

/** The library build of Figure 2. O is to move, or in a linked program `main` is about to run. */
export function initialConfiguration(program: Program): Configuration {
  const start = starts.get(program) ?? makeStart(program);
  starts.set(program, start);
  return start;
}

function makeStart(program: Program): Configuration {
  const [build, store] = buildProgram(program);
  const counters = { k: 0, l: 0, steps: 0, made: 0, symbols: 0, definitions: 0 };
  const empty = { frames: undefined, known: nothingKnown, pc: undefined, trace: undefined };
  const start: Configuration = { build, control: opponent, store: List(store), ...empty, ...counters };
  const main = program.client?.main;
  return main ? { ...evaluateIn(start, main.body, undefined, undefined), steps: 0 } : start;
}

function buildProgram(program: Program): [Build, Value[]] {
  const declarations = [...program.library.declarations, ...(program.client?.declarations ?? [])];
  const globals = new Map<Declaration, Named>();
  const references: Cell[] = [];
  let id = 0;
  const closure = (lambda: Lambda, label: string): Closure => ({
    kind: 'closure',
    id: --id,
    label,
    lambda,
    environment: undefined,
  });
  for (const declaration of declarations) {
    const label = declaration.name;
    if (declaration.kind === 'method') {
      const isClientsOwn = !declaration.isPublic && declaration.span.source === program.client?.source;
      globals.set(declaration, closure(declaration.lambda, isClientsOwn ? stemOf(label) : label));
    } else if (declaration.kind === 'import')
      globals.set(declaration, { kind: 'abstract', id: --id, label, type: declaration.type });
    else {
      const cell: Cell = {
        kind: 'cell',
        id: --id,
        label,
        address: references.length,
        content: declaration.content ?? intType,
      };
      references.push(cell);
      globals.set(declaration, cell);
    }
  }
  for (const [imported, supplied] of program.links) globals.set(imported, globalOf(supplied, globals));
  const initialValue = ({ initial }: ReferenceDeclaration): Value => {
    if (initial.kind === 'int') return constant(initial.value);
    return initial.kind === 'fun' ? closure(initial, initial.label) : globalOf(initial.binding as Declaration, globals);
  };
  const store = declarations.filter((declaration) => declaration.kind === 'reference').map(initialValue);
  return [{ program, globals, references, ...interfaceOf(program, globals) }, store];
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
