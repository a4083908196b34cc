import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compare, constant, symbol } from '../../src/arithmetic/integer.js';
import { unbounded } from '../../src/core/bounds.js';
import { lengthOf, toArray } from '../../src/core/chain.js';
import { cellsOf } from '../../src/debugger/describe/cells.js';
import { callsOf } from '../../src/debugger/describe/stack.js';
import { variablesAt } from '../../src/front-end/show.js';
import { initialConfiguration } from '../../src/machine/build.js';
import { keysAndItem } from '../../src/machine/collections.js';
import { type Configuration, read, turnOf } from '../../src/machine/configuration.js';
import { undoes } from '../../src/machine/exceptions.js';
import { inNumbers } from '../../src/machine/map-integers.js';
import { endOf, follow, pathTo } from '../../src/machine/path.js';
import { step } from '../../src/machine/step.js';
import { fresh } from '../../src/machine/symval.js';
import { namedParts, partsOf, sameValue } from '../../src/machine/value.js';
import { writeClient } from '../../src/trace/client.js';
import { runConcretely } from '../../src/trace/replay/concrete.js';
import { type Cause, causesOfConstraint, plainCauses } from '../../src/why/causes.js';
import { storyOf, tell } from '../../src/why/story.js';
import { historyOf } from '../../src/why/watch.js';
import { Words } from '../../src/why/words.js';
import { load } from '../support/context.js';
import { randomExtendedPlay, randomPlay as randomPlainPlay } from '../support/random-play.js';
import { seeded } from '../support/seeded.js';

const randomPlay = fc.oneof(randomPlainPlay, randomExtendedPlay);

/** The frame whose writes a rule undoes, if it is a revert that has come to its `try` or to O's call. */
function undoneBy({ control, frames }: Configuration) {
  if (control.kind !== 'raised' || control.how !== 'revert') return undefined;
  return (frames.kind === 'try' ? undoes(control, frames) : frames.player === 'O') ? frames : undefined;
}

/** A plain run: the configuration before each rule, and with it the step that put in each cell what it holds. */
function plainRun(end: Configuration) {
  const before = [initialConfiguration(end.build.program)];
  const writes = [new Map<number, { step: number; move: number }>()];
  const began = new Map<unknown, number>();
  for (const { rule, configuration: to } of follow(before[0], pathTo(end))) {
    const from = before.at(-1);
    if (rule === 'assume') continue;
    before.push(to);
    const last = new Map(writes.at(-1));
    writes.push(last);
    for (let frame = to.frames; frame && !began.has(frame); frame = frame.next) began.set(frame, to.steps);
    const undone = undoneBy(from);
    if (undone) {
      for (const address of undone.saved.store.keys()) last.set(address, writes[began.get(undone)].get(address));
      continue;
    }
    to.store.forEach((value, address) => {
      const old = from.store.get(address);
      const isAssigned = rule.startsWith('INT write') && from.control.first.address === address;
      if (isAssigned || !old || !sameValue(old, value))
        last.set(address, { step: from.steps, move: lengthOf(to.trace) });
    });
  }
  const lastWrite = (address: number, step: number) => writes[step].get(address) ?? { step: -1, move: 0 };
  return { before, lastWrite };
}

/** What the rule that is due hands on: all of it, or the part of a tuple that has this name. */
function valuesHandedOn({ control }: Configuration, name: string) {
  const { term, first, second } = control;
  const operand = term?.kind === 'binary' ? second : (first ?? control.value);
  const binder = term?.kind === 'let' ? term.binder : term?.operator === 'apply' && first.lambda?.parameter;
  const parts = binder?.parts ? namedParts(binder, operand).filter(([part]) => part === name) : [];
  if (term?.operator === '[]:=') {
    // `r[a][b] := v` hands `v` to `r[a][b]`, and not to `r` or `r[a]`.
    const [keys, item] = keysAndItem(second);
    return name.split('[').length > keys.length ? [item] : [];
  }
  return parts.length > 0 ? parts.map(([, value]) => value) : [operand ?? []].flat();
}

const isCollection = ({ kind }) => kind === 'list' || kind === 'map';

function withItems(value) {
  return [value, ...(isCollection(value) ? partsOf(value).flatMap(withItems) : [])];
}

/** At a symbolic key an item is a formula over all the entries, so only its number is that of one of them. */
function isItemOf(whole, item, model) {
  const isFormula = !sameValue(item, inNumbers(item, model));
  const compared = (value) => (isFormula ? inNumbers(value, model) : value);
  return withItems(whole).some((part) => sameValue(compared(part), compared(item)));
}

const when = ({ at: { step, move } }) => ({ step, move });

test('each cell, and each read on the way, was last written where a plain run says', () => {
  const seen = { cells: 0, reads: 0, byClient: 0 };
  fc.assert(
    fc.property(randomPlay, ({ play }) => {
      const { end } = play();
      const history = historyOf(end);
      const words = new Words(history, {});
      const { before, lastWrite } = plainRun(end);
      for (const cell of cellsOf(end)) {
        const cause = plainCauses(words).ofCell(cell, []);
        expect(when(cause)).toEqual(lastWrite(cell.address, end.steps));
        expect(sameValue(cause.value, read(end, cell))).toBe(true);
        const { control } = before[cause.at.step] ?? {};
        if (control?.kind === 'redex')
          expect(cause.origin).toContain(`line ${end.build.program.origins.position(control.term).line} in move`);
        else expect(cause.origin).toMatch(control ? /^written by the client/ : /^initial/);
        seen.cells++;
        if (control?.kind === 'opponent') seen.byClient++;
      }
      const visits = new Set(history.callouts.map(({ at }) => at.visit));
      for (const access of [...visits].flatMap(({ accesses }) => accesses).filter(({ kind }) => kind === 'read')) {
        const at = before[access.at.step];
        const whole = lastWrite(at.control.first.address, access.at.step);
        // An item may be older than the last write to its cell.
        if (access.address < 0) expect(access.write.at.step).toBeLessThanOrEqual(whole.step);
        else expect(when(access.write)).toEqual(whole);
        seen.reads++;
      }
    }),
    seeded(12, 100),
  );
  expect(seen.cells).toBeGreaterThan(300);
  expect(seen.reads).toBeGreaterThan(100);
  expect(seen.byClient).toBeGreaterThan(5);
});

test('every cause, however far back, has the value that its rule had in a plain run, and is no later than its effect', () => {
  let checked = 0;
  fc.assert(
    fc.property(randomPlay, ({ play }) => {
      const { end, model } = play();
      const history = historyOf(end);
      const words = new Words(history, {});
      const { before } = plainRun(end);
      const variables = callsOf(end).flatMap(({ site }, depth) =>
        variablesAt(site, end).flatMap(({ binder, value }) => {
          const cause = plainCauses(words).ofVariable(binder, depth);
          // Only the name of a `letrec` is bound by no value.
          expect(cause ? sameValue(cause.value, value) : value.kind === 'closure').toBe(true);
          return cause ?? [];
        }),
      );
      const waiting: Cause[] = [
        ...variables,
        ...(history.due ? plainCauses(words).ofUse(history.due) : []),
        ...toArray(end.pc).flatMap((constraint) => causesOfConstraint(constraint, words, plainCauses(words))),
        ...cellsOf(end).map((cell) => plainCauses(words).ofCell(cell, [])),
      ];
      for (const cause of waiting) {
        const handed = cause.value && before[cause.at.step] ? valuesHandedOn(before[cause.at.step], cause.name) : [];
        if (handed.length > 0) {
          // An item, such as `xs[0]`, may have been written along with all the rest.
          const isItem = cause.name.endsWith(']') && !cause.origin.startsWith('returned');
          const isWithin = (value) => isItem && isCollection(value) && isItemOf(value, cause.value, model);
          expect(
            handed.some((value) => sameValue(cause.value, value) || isWithin(value)),
            `${cause.name} ${cause.origin}`,
          ).toBe(true);
          checked++;
        }
        const behind = cause.behind();
        for (const each of behind) expect(each.at.step).toBeLessThan(cause.at.step);
        if (waiting.length < 200) waiting.push(...behind);
      }
    }),
    seeded(13, 100),
  );
  expect(checked).toBeGreaterThan(250);
});

test('a linked client that makes the same play leaves the same writes in the same moves', () => {
  let compared = 0;
  fc.assert(
    fc.property(randomPlay, ({ library, play }) => {
      const { end, model } = play();
      // A client may write to a shared cell before its move, where O does so in the move.
      if (end.known.shared.size > 0 || (end.control.kind !== 'opponent' && !historyOf(end).failure)) return;
      const open = historyOf(runConcretely(end, model).configuration);
      let at = initialConfiguration(load(library, { client: writeClient(end, model) }));
      for (let next = step(at, unbounded); next.kind === 'next'; next = step(at, unbounded)) {
        if (lengthOf(at.trace) === open.moves.length && turnOf(at) === 'O') break;
        at = next.configuration;
      }
      const writesOf = ({ store }) =>
        end.build.references.map(({ address }) => store.lastWrite(address)).map(({ how, at }) => [how, at.move]);
      expect(writesOf(historyOf(at))).toEqual(writesOf(open));
      compared++;
    }),
    seeded(15, 50),
  );
  expect(compared).toBeGreaterThan(20);
});

test('only a run in which the client re-enters is said to have a stale value', () => {
  let sequential = 0;
  fc.assert(
    fc.property(randomPlay, ({ play }) => {
      const { end, model } = play();
      const history = historyOf(runConcretely(end, model).configuration);
      if (!history.failure) return;
      const story = storyOf(history, new Map());
      const isStale = story !== undefined && /stale|too late|re-enter/.test(tell(story, new Words(history, {})));
      const isReentrant = history.moves.some(
        ({ player, kind }, at) => player === 'O' && kind === 'call' && history.moves[at - 1]?.kind === 'call',
      );
      if (!isReentrant) expect(isStale).toBe(false);
      sequential += Number(!isReentrant);
    }),
    seeded(14, 150),
  );
  expect(sequential).toBeGreaterThan(10);
});

test('a long play is explained the same whether or not others that share its start were explained before', () => {
  const program = load(`int total := 0; fun last := fun (u:unit) :(int) -> 0;
    public add (n:int) :(unit) = { let before = (!last)() in last := (fun (u:unit) :(int) -> n);
      if n > before then total := !total + 1 else () };`);
  const add = { kind: 'call', method: 'add', value: fresh, store: [] } as const;
  const choices = Array.from({ length: 150 }, () => add);
  const assumptions = [0, 100, 1500].map((at) => ({ step: at, formula: compare('>', symbol('x1'), constant(0n)) }));
  const start = initialConfiguration(program);
  const along = [...follow(start, { choices, refusals: [], assumptions, steps: 2000 })].map(
    (each) => each.configuration,
  );
  const explained = (end: Configuration) => {
    const words = new Words(historyOf(end), {});
    const causes = [
      ...cellsOf(end).map((cell) => plainCauses(words).ofCell(cell, [])),
      ...toArray(end.pc).flatMap((constraint) => causesOfConstraint(constraint, words, plainCauses(words))),
    ];
    const texts = causes.flatMap((cause) => [cause, ...cause.behind()]).map(({ name, origin }) => `${name} ${origin}`);
    return { texts, constraints: lengthOf(words.history.end.pc) };
  };
  expect(along.at(-1).steps).toBe(2000);
  // A play that is made again has moves of its own, and so shares nothing.
  for (const end of [1990, 1985, 1400, 2002, 700, 1600].map((index) => along[index]))
    expect(explained(end)).toEqual(explained(endOf(start, pathTo(end))));
});
