import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { completeCommand, sharedRest } from '../../src/debugger/actions/completion.js';
import { stepBackward, stepForward, toStart, undo } from '../../src/debugger/actions/navigate.js';
import { typedValue } from '../../src/debugger/actions/typed-move.js';
import { reload } from '../../src/debugger/reload/reload.js';
import { showMove } from '../../src/front-end/show.js';
import { requireProgram } from '../../src/front-ends.js';
import { openings } from '../../src/machine/opponent.js';
import { pathTo } from '../../src/machine/path.js';
import { runLinked } from '../../src/trace/replay/run.js';
import { folderWith } from '../cli/holi.js';
import { context, load, loadSample, sampleText } from '../support/context.js';
import { choose, command, conditionOf, daoAttack, endingOf, movesOf, sessionOn } from './game.js';

async function attacked(program = loadSample('dao')) {
  const session = sessionOn(program);
  await choose(session, daoAttack);
  return session;
}

describe("O's moves by hand", () => {
  test('concrete values play the attack with no branch to choose', async () => {
    const session = sessionOn(loadSample('dao'));
    for (const move of ['call withdraw(100)', 'call withdraw(1)', 'ret send(())', 'ret send()'])
      await command(session, move);
    expect([endingOf(session), conditionOf(session)]).toEqual(['fails', []]);
  });

  test('O may hand back a name that it knows', async () => {
    const library =
      'public make (u:unit) :(unit -> int) = { fun (v:unit) :(int) -> 7 }; public run (f:unit -> int) :(int) = { f() };';
    const session = sessionOn(load(library));
    await command(session, 'call make()');
    const name = movesOf(session)[1].slice('ret make('.length, -1);
    await command(session, `call run(${name})`);
    expect(movesOf(session).at(-1)).toBe('ret run(7)');
  });

  test.each([
    ['(1, -2)', 'call f((1, -2))'],
    ['1, _', 'call f((1, x1))'],
    ['', 'call f((x1, x2))'],
    ['1', /1 is not of type int \* int/],
    ['(1, ())', /\(\) is not of type int/],
    ['(1, 1 + 1)', /1 \+ 1 is not a value/],
    ['(1, ten)', /it knows no ten/],
    ['(1,', /Expected a term/],
    ['1, 2 with cell#1 := 3', /cell#1 is not a shared cell/],
  ])('the typed value %j gives %s', (text, expected) => {
    const { configuration } = sessionOn(load('public f (p:int * int) :(unit) = { () };')).current;
    const played = () => {
      const after = typedValue(configuration, openings(configuration)[0], text).configuration;
      return showMove(after.trace.last, after);
    };
    if (typeof expected === 'string') expect(played()).toBe(expected);
    else expect(played).toThrow(expected);
  });

  test.each([
    ['call withdraw(1 + 1)', '1 + 1 is not a value'],
    ['call send(1)', "send is O's own method"],
    ['ret send(())', 'not waiting for an answer'],
    ['bounds 1', 'Write it as :bounds K L'],
    ['bounds 1 x', 'Each bound must be a whole number'],
    ['goto 5', 'This path has only 0 steps'],
    ['prnit 1', 'Did you mean `print`?'],
    ['print balanse', 'Did you mean `balance`?'],
    ['watch balanse', 'Did you mean `balance`?'],
    ['load -', 'Name a file'],
    ['load nowhere.trace', 'There is no such file'],
    ['export pdf a', 'Write it as :export smt|mermaid|client FILE'],
    ['break 7 if (', 'Expected a term'],
  ])('`%s` is refused, and changes nothing', async (text, reason) => {
    const session = sessionOn(loadSample('dao'));
    expect(await command(session, text)).toContain(reason);
    expect([session.message.kind, session.root.children, session.breakpoints.all]).toEqual(['refusal', [], []]);
  });
});

describe('print and assume', () => {
  test('print changes nothing, and leaves out the cases that the path rules out', async () => {
    const session = sessionOn(loadSample('dao'));
    await choose(session, '11');
    const { current } = session;
    expect(await command(session, 'print balance := 1; !balance + m')).toBe('(balance := 1; !balance + m) = x1 + 1');
    expect(await command(session, 'p balance')).toBe('balance = balance, a reference to 100');
    expect(await command(session, 'p if m > 500 then 1 else 2')).toMatch(/ = 2$/);
    expect(await command(session, 'p if m > 5 then 1 else 2')).toMatch(/ = 1 if x1 > 5; 2 if x1 <= 5$/);
    expect(session.current).toBe(current);
  });

  test('assume narrows a symbol, is undone like a choice, and refuses the impossible', async () => {
    const session = sessionOn(loadSample('dao'));
    await choose(session, '11');
    await command(session, 'assume x1 == 40');
    expect(await command(session, 'assume m > 40')).toContain('cannot hold');
    expect(conditionOf(session)).toEqual(['x1 <= 100', 'x1 == 40']);
    await session.do(undo);
    expect(conditionOf(session)).toEqual(['x1 <= 100']);
  });

  test('an assumption that was undone while P runs is offered as a choice, beside going on without it', async () => {
    const session = sessionOn(loadSample('dao'));
    await session.do(stepForward('rule'));
    await command(session, 'assume x1 > 200');
    await session.do(undo);
    expect(session.choices.map(({ node }) => node.rule)).toEqual(['INT call', 'assume']);
    await choose(session, '11');
    expect(conditionOf(session)).toEqual(['x1 <= 100']);
  });
});

describe('files', () => {
  test('a saved trace comes back to the very same configuration, from any step', async () => {
    const folder = folderWith();
    const session = sessionOn(loadSample('dao'));
    await choose(session, '11');
    await command(session, 'assume x1 > 7');
    await choose(session, '21112');
    for (let count = 0; session.current.parent; count++) {
      const path = join(folder, `${count} steps back.trace`);
      await command(session, `save ${path}`);
      const other = sessionOn(session.program);
      await command(other, `load "${path}"`);
      expect(pathTo(other.current.configuration)).toEqual(pathTo(session.current.configuration));
      await session.do(stepBackward('rule'));
    }
  });

  test('a file is replaced only after a yes', async () => {
    const folder = folderWith({ 'a.trace': 'precious' });
    const path = join(folder, 'a.trace');
    const session = await attacked();
    await command(session, `save ${path}`);
    expect([session.question.text, readFileSync(path, 'utf8')]).toEqual([`${path} exists. Replace it?`, 'precious']);
    await session.do(session.question.yes);
    expect(readFileSync(path, 'utf8')).toMatch(/^holi-trace 1\n/);
    expect(readdirSync(folder)).toEqual(['a.trace']);
    expect(await command(session, `save ${folder}`)).toContain('cannot be written');
  });

  async function exported(session, format) {
    const path = join(folderWith(), 'out');
    expect(await command(session, `export ${format} ${path}`)).toBe(`Saved ${path}.`);
    return readFileSync(path, 'utf8');
  }

  test('Z3 reads the SMT-LIB, whatever the file and its variables are called', async () => {
    const text = "public and (or':int * int) :(unit) = { let div = fst or' in assert(div / 2 != -3 || div % 2 == 0) };";
    const session = sessionOn(requireProgram({ library: { name: 'a\n(assert false)\r|.holi', text } }));
    await choose(session, '12');
    const script = (await exported(session, 'smt')).replace(/^\(set-.*$/gm, '');
    const reply = context.smt.run(`(push)${script}(pop)`, 10_000);
    expect(reply).toMatch(/^sat\n/);
    expect(reply).toMatch(/x1 \(\) Int\s+\(- 7\)/);
  });

  test('Mermaid gets balanced activations, and no name can end a line or start a comment', async () => {
    const session = sessionOn(load("public end (f':int -> unit) :(unit) = { f'(1); assert(0) };"));
    await choose(session, '11');
    expect(await exported(session, 'mermaid')).toBe(`sequenceDiagram
    participant O as O, the client
    participant P as P, the library
    O->>+P: call end(f#39;#35;1)
    P->>+O: call f#39;#35;1(1)
    O-->>-P: ret f#39;#35;1(())
    Note over P: The assertion fails at 1#58;48.
    deactivate P
`);
  });

  test('the exported client makes the library fail in the same way', async () => {
    const client = await exported(await attacked(), 'client');
    const { outcome, failure, moves } = runLinked(load(sampleText('dao'), { client }));
    expect([outcome, failure.line, moves.length]).toEqual(['fails', 9, 7]);
  });

  test('completion knows commands, methods, references and paths', async () => {
    const folder = folderWith({ 'one.trace': '', 'only/a': '' });
    const { configuration } = sessionOn(loadSample('dao')).current;
    const complete = (text) => text + sharedRest(completeCommand(text, configuration, undefined));
    expect(
      ['ex', 'export m', 'call w', 'print 1 + !ba', `load ${folder}/o`, `save ${folder}/onl`].map(complete),
    ).toEqual([
      'export ',
      'export mermaid ',
      'call withdraw(',
      'print 1 + !balance',
      `load ${folder}/on`,
      `save ${folder}/only/`,
    ]);
  });
});

describe('reload', () => {
  async function reloadedWith(change) {
    const name = join(folderWith({ 'dao.holi': sampleText('dao') }), 'dao.holi');
    const session = await attacked(requireProgram({ library: { name, text: sampleText('dao') } }));
    const before = session.current;
    writeFileSync(name, change(sampleText('dao')));
    await session.do(reload);
    return { session, before };
  }

  test('says at which move the attack stops working', async () => {
    const { session } = await reloadedWith(() => sampleText('dao-fixed'));
    expect(session.message.text).toContain('The old attack stops working at move 4: the trace says `call send(x2)`');
    expect(endingOf(session)).toBeUndefined();
  });

  test('says when the attack still works', async () => {
    const { session } = await reloadedWith((text) => `// A comment.\n${text}`);
    expect([session.message.text, endingOf(session)]).toEqual(['Reloaded. The old attack still works.', 'fails']);
  });

  test('a file that does not parse leaves the game as it was', async () => {
    const { session, before } = await reloadedWith((text) => text.replace('else ()', ''));
    expect(session.message.text).toMatch(/^Not reloaded\. .*dao\.holi:\d+:\d+: .*else/);
    expect(session.current).toBe(before);
  });

  test('the moves that were undone are kept too', async () => {
    const { session } = await reloadedWith((text) => text);
    await session.do(toStart);
    await session.do(reload);
    expect([session.current === session.root, session.current.farEnd().configuration.trace?.length]).toEqual([true, 7]);
  });
});
