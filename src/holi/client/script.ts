import { toArray } from '../../core/chain.js';
import type { Exit } from '../../core/primitives.js';
import { topLevelTerms } from '../../core/program.js';
import { subterms } from '../../core/term.js';
import type { Type } from '../../core/type.js';
import { isBool } from '../../core/type.js';
import { unreachable } from '../../core/unreachable.js';
import { showValue } from '../../front-end/show.js';
import { type Configuration, isExit, type Move } from '../../machine/configuration.js';
import { type Cell, isNamed, type Method, sameValue, typeOfMethod, type Value } from '../../machine/value.js';
import { type Acquisition, type ClientScope, Holdings } from './holdings.js';
import { ClientNames } from './names.js';
import { application, atom, caught, pairOf } from './terms.js';

// Deals the moves of a concrete play out to the client's methods, as the statements that make them.

/** What the client keeps is known only at the end of the trace, so some lines are written then. */
type ScriptLine = string | (() => readonly string[]);

/** What the client does in `main`, or in one call that the library makes to it. */
export interface CallScript {
  readonly lines: ScriptLine[];
  readonly scope: ClientScope;
  /** The client's last call in it, if it makes any. */
  lastCall?: Method;
  /** What it returns. Left out if the trace ends first. */
  result?: string;
  /** The trace ends while this part has control, so the client must make no further move. */
  hangs?: boolean;
}

/** One of the client's methods, with a part for each call to it, in the order in which the calls begin. */
export interface ClientMethod {
  readonly parts: CallScript[];
  parameter?: string;
}

export interface Script {
  readonly end: Configuration;
  readonly names: ClientNames;
  readonly holdings: Holdings;
  readonly main: CallScript;
  readonly roles: ReadonlyMap<Method, ClientMethod>;
}

/** `ending` says what the library will do after the last move, if that is O's. */
export function scriptOf(end: Configuration, ending: string | undefined): Script {
  const script = new ScriptWriter(end);
  const moves = toArray(end.trace);
  moves.forEach((move, at) => {
    script.add(move, at + 1, moves[at - 1]?.store ?? [], at === moves.length - 1 ? ending : undefined);
  });
  if (moves.at(-1)?.player === 'P' && script.part !== script.main) script.part.hangs = true;
  return script;
}

const parameterNames: Readonly<Record<Type['kind'], string>> = {
  unit: 'u',
  int: 'n',
  pair: 'pair',
  ref: 'cell',
  method: 'method',
  list: 'items',
  map: 'items',
};

/** A call of the client's that has not returned. `binding` is filled in when it does. */
interface OpenCall {
  /** Whether the library answers it with `throw` or `revert`. */
  isLeft?: boolean;
  binding?: { readonly variable: string; readonly acquisitions: readonly Acquisition[] };
}

class ScriptWriter implements Script {
  readonly names: ClientNames;
  readonly holdings: Holdings;
  readonly main: CallScript = { lines: [], scope: new Map() };
  readonly roles = new Map<Method, ClientMethod>();
  /** The part that has control, or is the innermost to wait for the library. */
  part: CallScript = this.main;
  /** The shared cells after the move being written. */
  private store: ReadonlyMap<Cell, Value> = new Map();
  private readonly outerParts: CallScript[] = [];
  private readonly openCalls: OpenCall[] = [];
  private readonly activeCalls = new Map<Method, number>();
  private readonly libraryExits: boolean;

  constructor(readonly end: Configuration) {
    const terms = subterms(topLevelTerms(end.build.program.library));
    this.libraryExits = terms.some((term) => term.kind === 'unary' && isExit(term.operator));
    this.names = new ClientNames(end);
    this.holdings = new Holdings(end.build, this.names);
    for (const { kind, name } of end.build.program.library.declarations) {
      const method = end.build.interface.get(name);
      if (kind === 'import' && method) this.declare(method);
    }
  }

  add(move: Move, number: number, storeBefore: Move['store'], ending: string | undefined): void {
    const remark = `// ${number}. ${this.describe(move)}`;
    if (move.player === 'P') {
      if (move.kind === 'call') this.beCalled(move, remark);
      else this.getResult(move, remark);
      return;
    }
    this.part.lines.push(remark, ...(ending ? [`// This makes the library ${ending}.`] : []));
    this.store = new Map(move.store);
    const value = this.termFor(move.value);
    this.overwrite(storeBefore);
    if (move.kind === 'call') this.call(move.method, value);
    else {
      this.part.result = isExit(move.kind) ? this.exit(move.kind) : value;
      this.part = this.outerParts.pop() ?? this.main;
    }
  }

  private describe({ player, kind, method, value }: Move): string {
    const name = showValue(method, this.end);
    const shown = showValue(value, this.end);
    const result = value.kind === 'unit' ? '' : ` ${shown}`;
    if (isExit(kind)) return player === 'O' ? `Answer with ${kind}.` : `${name} ${kind}s.`;
    if (kind === 'ret') return player === 'O' ? `Return${result}.` : `${name} returns${result}.`;
    if (player === 'P') return `The library calls ${application(name, shown)}.`;
    return `${this.activeCalls.get(method) ? 'Re-enter' : 'Call'} ${application(name, shown)}.`;
  }

  /** The library may have taken the word for a method. */
  private exit(how: Exit): string {
    return this.end.build.interface.has(how) ? `holi.${how}` : how;
  }

  private declare(method: Method): void {
    this.holdings.declare(method);
    this.roles.set(method, { parts: [] });
  }

  private call(method: Method, argument: string): void {
    const term = application(this.holdings.termFor(method, this.part.scope), argument);
    const call: OpenCall = {};
    // Once it is fixed, the library may refuse this call. That exit must not leave a callback, or the run is unknown.
    const mayBeRefused = this.libraryExits && this.part !== this.main;
    this.part.lines.push(() => {
      const isKept = call.binding?.acquisitions.some(({ holder, variable }) => typeof holder === 'string' && variable);
      if (isKept) return [`let ${call.binding?.variable} = ${term} in`];
      return [`${call.isLeft || mayBeRefused ? caught(term, typeOfMethod(method).result) : term};`];
    });
    this.part.lastCall = method;
    this.openCalls.push(call);
    this.countActive(method, 1);
  }

  private getResult(move: Move, remark: string): void {
    const { value, method } = move;
    const isNew = isNamed(value) && !this.holdings.isDeclared(value);
    const variable = isNew ? this.names.of(value) : this.names.word('result');
    const call = this.openCalls.pop();
    const acquisitions = this.receive(move, variable, remark);
    if (call) Object.assign(call, { binding: { variable, acquisitions }, isLeft: isExit(move.kind) });
    this.countActive(method, -1);
  }

  private beCalled(move: Move, remark: string): void {
    const role = this.roles.get(move.method);
    if (!role) throw new Error(`${move.method.label} is not a method of the client`);
    role.parameter ??= this.names.parameter(this.parameterFor(move));
    this.outerParts.push(this.part);
    this.part = { lines: [], scope: new Map() };
    role.parts.push(this.part);
    this.receive(move, role.parameter, remark);
  }

  private parameterFor({ method, value }: Move): string {
    if ('label' in value && !this.holdings.isDeclared(value)) return value.label;
    return parameterNames[typeOfMethod(method).parameter.kind];
  }

  private receive(move: Move, holder: string, remark: string): Acquisition[] {
    const acquisitions = this.holdings.receive(move, this.part.scope, holder);
    this.part.lines.push(remark, () => this.holdings.keep(acquisitions));
    return acquisitions;
  }

  private countActive(method: Method, change: number): void {
    this.activeCalls.set(method, (this.activeCalls.get(method) ?? 0) + change);
  }

  /** Writes to the cells that were shared already, where they change. A new cell is made with its contents. */
  private overwrite(before: Move['store']): void {
    for (const [cell, old] of before) {
      const content = this.store.get(cell) ?? old;
      if (sameValue(content, old)) continue;
      const assignment = `${this.termFor(cell)} := ${this.termFor(content)};`;
      this.part.lines.push(assignment);
    }
  }

  /** `type` is given inside a new cell, whose own type depends on whether a number is written as a `bool`. */
  private termFor(value: Value, type?: Type): string {
    switch (value.kind) {
      case 'int':
        return type && isBool(type) ? String(value.constant !== 0n) : String(value.constant);
      case 'unit':
        return '()';
      case 'pair': {
        const halves = type?.kind === 'pair' ? type : undefined;
        const left = this.termFor(value.left, halves?.left);
        return pairOf(left, this.termFor(value.right, halves?.right), value.left.kind === 'pair');
      }
      case 'list':
        return `[${value.items.map((item) => this.termFor(item, type?.kind === 'list' ? type.item : undefined)).join(', ')}]`;
      case 'map':
        throw new Error('a move carries a map');
      case 'cell':
        if (!this.holdings.has(value)) this.makeCell(value);
        return this.variableFor(value);
      case 'closure':
      case 'abstract':
        if (!this.holdings.has(value)) this.declare(value);
        return this.holdings.termFor(value, this.part.scope);
      default:
        return unreachable(value);
    }
  }

  private makeCell(cell: Cell): void {
    const content = this.store.get(cell);
    this.bind(cell, `ref ${atom(content ? this.termFor(content, cell.content) : '()')}`);
  }

  /** A saved cell is fetched once for each part. */
  private variableFor(cell: Cell): string {
    const { scope } = this.part;
    if (!scope.has(cell)) this.bind(cell, this.holdings.termFor(cell, scope));
    return this.holdings.termFor(cell, scope);
  }

  private bind(cell: Cell, term: string): void {
    const acquisition = this.holdings.bind(cell, this.part.scope);
    this.part.lines.push(`let ${this.names.of(cell)} = ${term} in`, () => this.holdings.keep([acquisition]));
  }
}
