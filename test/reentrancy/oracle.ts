import type { Expression, Statement, Toy } from './toy.js';

// Every play of a toy library within the bounds, and every order of each transaction's calls, by brute force.

type Store = Readonly<Record<string, number>>;

interface Answer {
  readonly asked: string;
  readonly reply: number | 'revert';
}

interface Call {
  readonly method: number;
  readonly x: number;
  readonly answers: readonly Answer[];
  readonly isIdle: boolean;
}

/** One call's view of a run. */
interface Run {
  readonly store: Store;
  readonly locals: Store;
  readonly answers: readonly Answer[];
  /** The nested calls that stand, at any depth. */
  readonly nested: readonly Call[];
  readonly wasEntered: boolean;
  /** The store when the library last got control, and whether any of its turns has changed something. */
  readonly since: Store;
  readonly isIdle: boolean;
  readonly reverts?: boolean;
}

type Client = (
  run: Run,
  statement: Extract<Statement, { site: number }>,
  asked: string,
  isInTry: boolean,
) => Iterable<readonly [Run, Answer['reply']]>;

export class TooLarge extends Error {}

const textOf = (store: Store): string =>
  String(
    Object.entries(store)
      .filter(([, value]) => value !== 0)
      .sort(),
  );

function evaluate(expression: Expression, run: Run): number {
  if (expression.kind === 'number') return expression.value;
  if (expression.kind === 'variable') return run.locals[expression.name] ?? 0;
  if (expression.kind === 'global') return run.store[expression.name] ?? 0;
  if (expression.kind === 'item') return run.store[`m${evaluate(expression.key, run)}`] ?? 0;
  const [left, right] = [evaluate(expression.left, run), evaluate(expression.right, run)];
  return { '+': left + right, '-': left - right, '==': Number(left === right), '<': Number(left < right) }[
    expression.kind
  ];
}

const yielded = (run: Run): Run => ({ ...run, isIdle: run.isIdle && textOf(run.since) === textOf(run.store) });

function* block(body: readonly Statement[], run: Run, client: Client, isInTry: boolean): Generator<Run> {
  const [first, ...rest] = body;
  if (!first || run.reverts) return yield run;
  for (const next of execute(first, run, client, isInTry)) yield* block(rest, next, client, isInTry);
}

function* execute(statement: Statement, run: Run, client: Client, isInTry: boolean): Generator<Run> {
  const value = 'value' in statement ? evaluate(statement.value, run) : 0;
  switch (statement.kind) {
    case 'set':
      return yield { ...run, store: { ...run.store, [statement.name]: value } };
    case 'put':
      return yield { ...run, store: { ...run.store, [`m${evaluate(statement.key, run)}`]: value } };
    case 'let':
      return yield { ...run, locals: { ...run.locals, v: value } };
    case 'require':
      return yield { ...run, reverts: evaluate(statement.condition, run) === 0 };
    case 'if':
      return yield* block(evaluate(statement.condition, run) === 0 ? [] : statement.body, run, client, isInTry);
    case 'repeat':
      return yield* block(Array.from({ length: value }, () => statement.body).flat(), run, client, isInTry);
    case 'try':
      for (const end of block(statement.body, run, client, true)) {
        const undone = { ...end, store: run.store, locals: run.locals, nested: run.nested, reverts: false };
        yield* end.reverts ? block(statement.handler, undone, client, isInTry) : [end];
      }
      return;
    default:
      for (const [after, reply] of client(yielded(run), statement, `${statement.kind} ${value}`, isInTry)) {
        const locals = statement.kind === 'ask' && reply !== 'revert' ? { ...after.locals, w: reply } : after.locals;
        yield { ...after, locals, since: after.store, reverts: reply === 'revert' };
      }
  }
}

export class Oracle {
  private work = 0;

  constructor(
    private readonly toy: Toy,
    private readonly bounds: { k: number; l: number },
    private readonly mostWork: number,
  ) {}

  /** Whether some transaction, not re-entered at a closed site, has no order that explains it. Throws `TooLarge`. */
  fails(closed: ReadonlySet<number>): boolean {
    const reached = new Map<string, Store>([[textOf(this.toy.globals), this.toy.globals]]);
    for (let calls = 1; calls < this.bounds.l; calls++)
      for (const store of [...reached.values()])
        for (const [, end] of this.calls(store, 1, false, new Set())) reached.set(textOf(end.store), end.store);
    for (const store of reached.values())
      for (const [call, end] of this.calls(store, 1, false, closed))
        if (end.wasEntered && !this.isExplained(store, [...end.nested, { ...call, isIdle: false }], textOf(end.store)))
          return true;
    return false;
  }

  /** The calls that do not revert. */
  private *calls(
    store: Store,
    depth: number,
    isInTry: boolean,
    closed: ReadonlySet<number>,
  ): Generator<readonly [Call, Run]> {
    const oracle = this;
    const client: Client = function* (run, { kind, site }, asked, mayRevert) {
      const room = depth < oracle.bounds.k && !closed.has(site) ? oracle.bounds.l : 0;
      const replies = [0, ...(kind === 'ask' ? [1] : []), ...(mayRevert ? ['revert' as const] : [])];
      for (const after of oracle.callback(run, room, depth + 1, mayRevert, closed))
        for (const reply of replies) yield [{ ...after, answers: [...run.answers, { asked, reply }] }, reply];
    };
    for (const method of this.toy.methods.keys())
      for (const x of [0, 1])
        for (const end of this.run(method, x, store, client, isInTry))
          if (!end.reverts) yield [{ method, x, answers: end.answers, isIdle: yielded(end).isIdle }, end];
  }

  private *callback(
    run: Run,
    room: number,
    depth: number,
    isInTry: boolean,
    closed: ReadonlySet<number>,
  ): Generator<Run> {
    yield run;
    if (room === 0) return;
    for (const [call, end] of this.calls(run.store, depth, isInTry, closed)) {
      const wasEntered = run.wasEntered || end.wasEntered || !call.isIdle;
      const after = { ...run, store: end.store, nested: [...run.nested, ...end.nested, call], wasEntered };
      yield* this.callback(after, room - 1, depth, isInTry, closed);
    }
  }

  private *run(method: number, x: number, store: Store, client: Client, isInTry: boolean): Generator<Run> {
    const start = { store, locals: { x }, answers: [], nested: [], wasEntered: false, since: store, isIdle: true };
    for (const end of block(this.toy.methods[method] ?? [], start, client, isInTry)) {
      if (++this.work > this.mostWork) throw new TooLarge();
      yield end;
    }
  }

  private isExplained(store: Store, calls: readonly Call[], wanted: string): boolean {
    if (calls.every(({ isIdle }) => isIdle) && textOf(store) === wanted) return true;
    return calls.some((call, at) => this.isExplained(this.whole(call, store), calls.toSpliced(at, 1), wanted));
  }

  private whole({ method, x, answers }: Call, store: Store): Store {
    const left = [...answers];
    const client: Client = (run, _, asked) => {
      const at = left.findIndex((answer) => answer.asked === asked);
      return [[run, at < 0 ? 0 : (left.splice(at, 1)[0] as Answer).reply]];
    };
    const [end] = this.run(method, x, store, client, false);
    return !end || end.reverts ? store : end.store;
  }
}
