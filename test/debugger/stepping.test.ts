import { describe, expect, test } from 'vitest';
import { positionOf } from '../../src/core/source.js';
import { jumpTo, play, stepBackward, stepForward, toEnd, toStart, undo } from '../../src/debugger/actions/navigate.js';
import { explainRule } from '../../src/debugger/describe/explain.js';
import { Outline } from '../../src/debugger/describe/outline.js';
import { evaluationStack, termOf } from '../../src/debugger/describe/paper-term.js';
import { callsOf } from '../../src/debugger/describe/stack.js';
import { load, loadSample, sampleText } from '../support/context.js';
import { choose, command, conditionOf, daoAttack, endingOf, movesOf, nodesOf, sessionOn } from './game.js';

const nested = `int r := 0;
private inner (n:int) :(int) = {
  r := n;
  n + 1 };
public outer (u:unit) :(int) = {
  let a = inner(1) in
  let b = inner(a) in
  a + b };`;

const lineOf = ({ current }) =>
  current.configuration.build.program.origins.position(current.configuration.control.term).line;

async function repeat(session, action, times) {
  for (let count = 0; count < times; count++) await session.do(action);
}

describe('time travel', () => {
  test('every step of the DAO attack reverses, and forward replays the very same nodes', async () => {
    const session = sessionOn(loadSample('dao'));
    await choose(session, daoAttack);
    expect(endingOf(session)).toBe('fails');
    const path = nodesOf(session);
    for (const node of path.toReversed().slice(1)) {
      await session.do(stepBackward('rule'));
      expect(session.current).toBe(node);
    }
    for (const node of path.slice(1)) {
      await session.do(stepForward('rule'));
      expect(session.current).toBe(node);
    }
  });

  test('choosing differently forks, and the old path is still there', async () => {
    const session = sessionOn(loadSample('dao'));
    await choose(session, daoAttack);
    const failure = session.current;
    await session.do(toStart);
    await choose(session, '12');
    expect(conditionOf(session)).toEqual(['x1 > 100']);
    await session.do(jumpTo(failure));
    await session.do(toStart);
    await session.do(toEnd);
    expect(session.current).toBe(failure);
  });

  test('undo passes over a branch that had only one possible side', async () => {
    const session = sessionOn(loadSample('dao'));
    await choose(session, '11211');
    await session.do(undo);
    expect(movesOf(session)).toHaveLength(4);
  });

  test('the outline folds internal steps, and shows the sides that were not taken', async () => {
    const session = sessionOn(loadSample('dao'));
    await choose(session, '11');
    const rows = (unfolded) => {
      const outline = new Outline(session.root, session.current, unfolded);
      const all = Array.from({ length: outline.length }, (_, position) => outline.rowAt(position));
      return all.map(({ node, steps, visited }) => [node.rule, steps, visited]);
    };
    expect(rows(new Set())).toEqual([
      [undefined, 1, true],
      ['OQ', 1, true],
      ['INT operation', 4, true],
      ['INT else', 1, false],
      ['INT then', 1, true],
      ['PQ', 1, true],
    ]);
    expect(rows(new Set([nodesOf(session)[2]]))).toHaveLength(9);
  });
});

describe('strides', () => {
  test('over and out go both ways across a call', async () => {
    const session = sessionOn(load(nested));
    await repeat(session, stepForward('rule'), 2);
    const atCall = session.current;
    await session.do(stepForward('over'));
    const afterCall = session.current;
    expect([afterCall.rule, lineOf(session)]).toEqual(['INT return', 6]);
    await session.do(stepBackward('over'));
    expect(session.current).toBe(atCall);
    await repeat(session, stepForward('rule'), 2);
    await session.do(stepForward('out'));
    expect(session.current).toBe(afterCall);
    await session.do(stepBackward('rule'));
    await session.do(stepBackward('out'));
    expect(session.current).toBe(atCall);
  });

  test('a breakpoint stops the play in both directions, and only where its condition may hold', async () => {
    const session = sessionOn(load(nested));
    await command(session, 'break 3 if n == 2');
    await session.do(play());
    const stop = session.current;
    expect(await command(session, 'print n')).toBe('n = 2');
    await session.do(stepForward('on'));
    expect(movesOf(session)).toEqual(['call outer(())', 'ret outer(5)']);
    await session.do(stepBackward('on'));
    expect(session.current).toBe(stop);
  });

  test('a breakpoint on a line with no code moves to the next that has some', async () => {
    const session = sessionOn(load(nested));
    expect(await command(session, 'break 1')).toBe('Set a breakpoint on line 3.');
    expect(await command(session, 'break 3')).toBe('Removed the breakpoint on line 3.');
    expect(await command(session, 'break 99')).toBe('No code runs on line 99 or after it.');
  });

  test('going back with a watch finds who last wrote the reference', async () => {
    const session = sessionOn(loadSample('dao'));
    await choose(session, daoAttack);
    await command(session, 'watch balance');
    await session.do(stepBackward('on'));
    expect(session.message?.text).toBe('Line 8 sets balance from 100 - m2 to 100 - m2 - m.');
    await session.do(stepBackward('on'));
    expect([session.message?.text, movesOf(session).length]).toEqual(['Line 8 sets balance from 100 to 100 - m2.', 5]);
  });

  test('a choice past a bound is refused with the reason, until the bound is raised', async () => {
    const session = sessionOn(loadSample('dao'));
    await choose(session, '11212');
    expect(session.message?.text).toContain('past the bound k ≤ 2');
    await command(session, 'bounds 3 1');
    await choose(session, '2');
    expect(movesOf(session).at(-1)).toBe('call withdraw(x3)');
  });
});

describe('what is shown of a configuration', () => {
  test('each rule has its sentence', async () => {
    const library = `import g :(int -> int)
      public f (n:int) :(unit) = {
        letrec h (u:unit) :(unit) = () in
        let c = ref (fun (u:unit) :(unit) -> ()) in
        c := h; !c;
        if fst (1, 2) then assert(g(-n) != 3) else () };`;
    const session = sessionOn(load(library));
    await choose(session, '111');
    expect(
      nodesOf(session)
        .map((node) => `${node.rule}: ${explainRule(node, {})}`)
        .slice(1),
    ).toEqual([
      "OQ: O asks a question: it calls P's public method f with x1.",
      'INT call: f starts with n = x1, and k rises to 1.',
      'INT letrec: A new recursive method, h, is made.',
      'INT fun: A new method, f_fun, is made. It captures the variables in scope.',
      'INT ref: A new cell is made, holding f_fun@2.',
      'INT let: c is bound to c@3.',
      'INT write: c@3 is set to h@1.',
      'INT let: One statement is done, and the next begins.',
      'INT read: c@3 is read: it holds h@1.',
      'INT let: One statement is done, and the next begins.',
      'INT projection: fst takes 1 from the pair.',
      'INT then: The then branch is taken, as the condition is 1.',
      'INT operation: `-n` gives -x1.',
      "PQ: P asks a question: it calls O's method g with -x1, and waits.",
      'OA: O answers: g returns x2, and P goes on where it waited.',
      'INT operation: `g(-n) != 3` gives x2 != 3.',
      'INT assert: The assertion holds, and the path condition gains x2 != 3.',
      'INT return: f ends with the value (), and k falls to 0.',
      'PA: P answers: f returns (), and O is in control again.',
    ]);
  });

  const stackOf = ({ current }) =>
    callsOf(current.configuration).map(({ player, method, site, reentrant }) =>
      [
        player,
        method?.label ?? 'main',
        positionOf(current.configuration.build.program.origins.span(site.term)).line,
        reentrant,
      ].join(' '),
    );

  test("the stack has both players' calls, and marks the re-entrant one", async () => {
    const session = sessionOn(loadSample('dao'));
    await choose(session, '1121');
    expect(stackOf(session)).toEqual(['O send 7 false', 'P withdraw 7 true', 'O send 7 false', 'P withdraw 7 false']);
  });

  test('a linked run has each call once at every step, down to main', async () => {
    const session = sessionOn(load(sampleText('dao'), { client: sampleText('clients/dao-attacker') }));
    await session.do(stepForward('on'));
    for (const current of nodesOf(session)) {
      const names = stackOf({ current }).map((call) => call.split(' ')[1]);
      expect(names.reverse().join(' ')).toMatch(/^main( withdraw send)*( withdraw)?$/);
    }
  });

  test('the term and the evaluation stack are written as in the paper', async () => {
    const session = sessionOn(load('import g :(int -> int) public f (n:int) :(int) = { 2 * (g(n + 1) + n) };'));
    await repeat(session, stepForward('rule'), 2);
    expect(termOf(session.current.configuration, {})).toEqual({
      before: '(| 2 * (g(',
      focus: 'x1 + 1',
      after: ') + x1) |)',
    });
    await session.do(play());
    expect([...evaluationStack(session.current.configuration, {})]).toEqual(['(g, (| 2 * (• + x1) |))', '(f, 1)']);
  });
});
