import type { Dice } from '../support/random-dice.js';

// Small libraries with a meaning of their own, so that the oracle shares no code with the machine. A method takes 0 or
// 1, and so does every answer of the client's.

export type Expression =
  | { kind: 'number'; value: number }
  | { kind: 'variable'; name: 'x' | 'v' | 'w' }
  | { kind: 'global'; name: string }
  | { kind: 'item'; key: Expression }
  | { kind: '+' | '-' | '==' | '<'; left: Expression; right: Expression };

export type Statement =
  | { kind: 'set'; name: string; value: Expression }
  | { kind: 'put'; key: Expression; value: Expression }
  | { kind: 'let'; value: Expression }
  | { kind: 'require'; condition: Expression }
  | { kind: 'if'; condition: Expression; body: Statement[] }
  /** As many times as the value is at first. */
  | { kind: 'repeat'; value: Expression; body: Statement[] }
  | { kind: 'try'; body: Statement[]; handler: Statement[] }
  | { kind: 'tell' | 'ask'; value: Expression; site: number };

export interface Toy {
  readonly globals: Readonly<Record<string, number>>;
  readonly methods: readonly Statement[][];
}

const number = (value: number): Expression => ({ kind: 'number', value });
const global = (name: string): Expression => ({ kind: 'global', name });

/** A loop is counted by `n`, which only ever holds 1 or 2. From any state it has no last round. */
export function rollToy(dice: Dice, hasLoops = false): Toy {
  let sites = 0;
  const name = (): string => dice.pick(['a', 'a', 'b']);
  const key = (): Expression => dice.pick<Expression>([{ kind: 'variable', name: 'x' }, number(0)]);
  const atom = (): Expression =>
    dice.weighted<Expression>([
      [2, () => number(dice.below(3))],
      [3, () => ({ kind: 'variable', name: dice.pick(['x', 'v', 'v', 'w'] as const) })],
      [3, () => global(name())],
      [1, () => ({ kind: 'item', key: key() })],
    ]);
  const value = (): Expression =>
    dice.percent(50) ? atom() : { kind: dice.pick(['+', '-'] as const), left: atom(), right: atom() };
  const condition = (): Expression => ({ kind: dice.pick(['<', '=='] as const), left: atom(), right: atom() });
  const plain = (): Statement =>
    dice.weighted<Statement>([
      [
        3,
        (target = name()) => ({ kind: 'set', name: target, value: { kind: '+', left: global(target), right: key() } }),
      ],
      [3, () => ({ kind: 'set', name: name(), value: value() })],
      [
        1,
        (at = key()) => ({
          kind: 'put',
          key: at,
          value: { kind: '+', left: { kind: 'item', key: at }, right: atom() },
        }),
      ],
      [1, () => ({ kind: 'put', key: key(), value: value() })],
      [2, () => ({ kind: 'let', value: value() })],
      [1, () => ({ kind: 'require', condition: condition() })],
      [1, () => ({ kind: 'if', condition: condition(), body: [plain()] })],
    ]);
  const few = (): Statement[] => dice.some(dice.below(2), 2, plain);
  const callOut = (): Statement[] => {
    const call: Statement = { kind: dice.percent(25) ? 'ask' : 'tell', value: atom(), site: sites++ };
    return dice.percent(15) ? [{ kind: 'try', body: [call, ...few()], handler: dice.some(0, 1, plain) }] : [call];
  };
  const isFree: Expression = { kind: '==', left: global('lock'), right: number(0) };
  const locked = (body: Statement[]): Statement[] => [
    { kind: 'set', name: 'lock', value: number(1) },
    ...body,
    { kind: 'set', name: 'lock', value: number(0) },
  ];
  const withLoop = (body: Statement[]): Statement[] => {
    const from = dice.below(body.length + 1);
    const to = from + dice.below(body.length + 1 - from);
    const loop: Statement = { kind: 'repeat', value: global('n'), body: body.slice(from, to) };
    const looped = [...body.slice(0, from), loop, ...body.slice(to)];
    return dice.percent(15) ? [{ kind: 'try', body: looped, handler: dice.some(0, 1, plain) }] : looped;
  };
  const methods = dice.some(2, 3, (index) => {
    const calls = index === 0 ? dice.pick([1, 1, 2]) : dice.pick([0, 0, 1]);
    const straight = [...few(), ...Array.from({ length: calls }, () => [...callOut(), ...few()]).flat()];
    const body = hasLoops && dice.percent(index === 0 ? 90 : 40) ? withLoop(straight) : straight;
    return dice.weighted<Statement[]>([
      [5, () => body],
      [2, () => [{ kind: 'require', condition: isFree }, ...locked(body)]],
      [1, () => [{ kind: 'if', condition: isFree, body: locked(body) }]],
    ]);
  });
  const globals = { a: dice.below(3), b: dice.below(2), lock: 0 };
  if (!hasLoops) return { globals, methods };
  const setter: Statement[] = [
    { kind: 'require', condition: isFree },
    { kind: 'set', name: 'n', value: number(2) },
  ];
  return { globals: { ...globals, n: 1 + dice.below(2) }, methods: [...methods, setter] };
}

function showExpression(expression: Expression): string {
  if (expression.kind === 'number') return String(expression.value);
  if (expression.kind === 'variable') return expression.name === 'x' ? 'x' : `!${expression.name}`;
  if (expression.kind === 'global') return `!${expression.name}`;
  if (expression.kind === 'item') return `!m[${showExpression(expression.key)}]`;
  return `(${showExpression(expression.left)} ${expression.kind} ${showExpression(expression.right)})`;
}

function showStatement(statement: Statement): string {
  switch (statement.kind) {
    case 'set':
      return `${statement.name} := ${showExpression(statement.value)}`;
    case 'put':
      return `m[${showExpression(statement.key)}] := ${showExpression(statement.value)}`;
    case 'let':
      return `v := ${showExpression(statement.value)}`;
    case 'require':
      return `require(${showExpression(statement.condition)})`;
    case 'if':
      return `if ${showExpression(statement.condition)} then ${showBlock(statement.body)}`;
    case 'repeat':
      return `{ let left = ref ${showExpression(statement.value)} in while !left > 0 do { left := !left - 1; ${showBlock(statement.body)} } }`;
    case 'try':
      return `try ${showBlock(statement.body)} catch ${showBlock(statement.handler)}`;
    case 'tell':
      return `tell(${showExpression(statement.value)}) // site ${statement.site}\n`;
    case 'ask':
      return `w := ask(${showExpression(statement.value)}) // site ${statement.site}\n; assume(!w == 0 || !w == 1)`;
  }
}

function showBlock(body: readonly Statement[]): string {
  return `{ ${[...body.map(showStatement), '()'].join(';\n  ')} }`;
}

/** Each call to the client is on a line of its own, which ends in `// site N`. */
export function showToy({ globals, methods }: Toy): string {
  return [
    'import tell :(int -> unit)',
    'import ask :(int -> int)',
    'var m : map int int := map(0);',
    ...Object.entries(globals).map(([name, value]) => `int ${name} := ${value};`),
    ...methods.map(
      (body, at) =>
        `public f${at} (x:int) = { assume(x == 0 || x == 1); let v = ref 0 in let w = ref 0 in\n  ${showBlock(body)} };`,
    ),
  ].join('\n');
}
