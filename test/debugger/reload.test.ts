import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { play, stepBackward, stepForward, toEnd, toStart } from '../../src/debugger/actions/navigate.js';
import { rescuePath, rescueSetAside } from '../../src/debugger/actions/saving.js';
import { reload } from '../../src/debugger/reload/reload.js';
import { requireProgram } from '../../src/front-ends.js';
import { pathTo } from '../../src/machine/path.js';
import { folderWith } from '../cli/holi.js';
import { loadSample, sampleText } from '../support/context.js';
import { choose, command, conditionOf, daoAttack, endingOf, engineHere, movesOf, sessionOn } from './game.js';

const dao = sampleText('dao');
const renamed = dao.replaceAll('withdraw', 'take');
const recursive = readFileSync('test/faults/rec.holi', 'utf8');

/** A session on a real file, and a function that rewrites the file, reloads it and gives what was said. */
function editing(text: string, clientText?: string, choices = {}) {
  const folder = folderWith({ 'library.holi': text, 'client.holi': clientText ?? '' });
  const library = { name: join(folder, 'library.holi'), text };
  const client = clientText && { name: join(folder, 'client.holi'), text: clientText };
  const session = sessionOn(requireProgram({ library, client }), choices);
  const edit = async (edited: string, file = library) => {
    writeFileSync(file.name, edited);
    await session.do(reload);
    return session.message.text;
  };
  return { session, edit, folder, client };
}

async function attacked() {
  const game = editing(dao);
  await choose(game.session, daoAttack);
  return game;
}

const pathsOf = ({ root }) => Array.from(root.leaves(), ({ configuration }) => pathTo(configuration));
const placeOf = ({ current }) => [pathTo(current.configuration), pathTo(current.farEnd().configuration)];
const linesOf = ({ breakpoints }) => breakpoints.ofKind('line').map(({ line }) => line);

describe('a path that no longer fits', () => {
  test('comes back when the file is mended, however many reloads later', async () => {
    const { session, edit } = await attacked();
    const before = placeOf(session);
    expect(await edit(renamed)).toMatch(/stops working at move 1: .* The rest is set aside until it fits again\.$/);
    expect(movesOf(session)).toEqual([]);
    await edit(renamed);
    await edit('public (');
    expect(await edit(sampleText('dao-fixed'))).toContain('The old attack stops working at move 4');
    expect(await edit(dao)).toBe('Reloaded. The old attack works again.');
    expect([placeOf(session), endingOf(session), pathsOf(session).length]).toEqual([before, 'fails', 1]);
  });

  test('keeps its assumptions, its undone steps and the place on it', async () => {
    const { session, edit } = editing(dao);
    await choose(session, '11');
    await command(session, 'assume x1 > 7');
    await choose(session, '21');
    await session.do(stepBackward('rule'));
    await command(session, 'assume x2 > 9');
    await session.do(play());
    await command(session, 'goto 3');
    const before = placeOf(session);
    await edit(renamed);
    await edit(dao);
    expect(placeOf(session)).toEqual(before);
    await session.do(toEnd);
    expect(conditionOf(session)).toEqual(['x1 <= 100', 'x1 > 7', 'x2 <= 100', 'x2 > 9']);
  });

  test('is kept while the user plays on, and so is what they played', async () => {
    const { session, edit } = await attacked();
    const attack = pathsOf(session);
    await edit(renamed);
    await choose(session, '12');
    const detour = movesOf(session);
    expect(await edit(renamed)).toBe('Reloaded. The path still fits. Set aside: 1 other path, which t lists.');
    expect(await edit(dao)).toMatch(/The old path stops working at move 1.* Back in the tree: 1 other path\.$/);
    expect(pathsOf(session)).toEqual(attack);
    expect(await edit(renamed)).toContain('The path fits again.');
    expect(movesOf(session)).toEqual(detour);
  });

  test('is kept when the user only steps back over the part that fits', async () => {
    const { session, edit } = await attacked();
    await edit(sampleText('dao-fixed'));
    await session.do(toStart);
    await edit(dao);
    expect(session.current).toBe(session.root);
    await session.do(toEnd);
    expect(endingOf(session)).toBe('fails');
  });

  async function endingOfTrace(file: string) {
    const session = sessionOn(loadSample('dao'));
    await command(session, `load ${file}`);
    return [movesOf(session).length, endingOf(session)];
  }

  test('is saved whole', async () => {
    const { session, edit, folder } = await attacked();
    const file = join(folder, 'attack.trace');
    await edit(sampleText('dao-fixed'));
    expect(await command(session, `save ${file}`)).toBe(`Saved ${file}, with the part that is set aside.`);
    expect(await endingOfTrace(file)).toEqual([7, 'fails']);
  });

  test('is rescued after a crash, whether or not the user has played on', async () => {
    const { session, edit, folder } = await attacked();
    const home = process.cwd();
    await edit(renamed);
    process.chdir(folder);
    onTestFinished(() => process.chdir(home));
    const first = rescuePath(session);
    expect(rescueSetAside(session)).toEqual([]);
    await choose(session, '1');
    expect(readFileSync(rescuePath(session), 'utf8')).toContain('call take(x1)');
    const [second] = rescueSetAside(session);
    process.chdir(home);
    for (const file of [first, second]) expect(await endingOfTrace(join(folder, file))).toEqual([7, 'fails']);
  });

  test('a reload that is stopped changes nothing', async () => {
    const here = engineHere();
    const stop = (name, input) => {
      if (name === 'replay') game.session.stop();
      return here.run(name, input);
    };
    const game = editing(dao, undefined, { engines: { solver: { ...here, run: stop } } });
    await choose(game.session, daoAttack);
    const { current, program } = game.session;
    expect(await game.edit(renamed)).toContain('stopped');
    expect(game.session.current).toBe(current);
    expect(game.session.program).toBe(program);
  });
});

describe('the other branches', () => {
  async function branched() {
    const game = await attacked();
    for (const choices of ['12', '111', '112']) {
      await game.session.do(toStart);
      await choose(game.session, choices);
    }
    await game.session.do(toStart);
    await command(game.session, 'call withdraw(5)');
    await game.session.do(stepBackward('rule'));
    return game;
  }

  test('are the same after a reload, and after an edit that is taken back', async () => {
    const { session, edit } = await branched();
    const before = [pathsOf(session), placeOf(session), session.bounds];
    expect(before[0]).toHaveLength(4);
    for (const text of [dao, renamed, sampleText('dao-fixed')]) {
      await edit(text);
      await edit(dao);
      expect([pathsOf(session), placeOf(session), session.bounds]).toEqual(before);
    }
  });

  test('part again after an edit that joined them', async () => {
    const forked = 'public f (n:int) :(unit) = { if n > 0 then () else () };';
    const { session, edit } = editing(forked);
    await choose(session, '11');
    await session.do(toStart);
    await choose(session, '12');
    await edit('public f (n:int) :(unit) = { () };');
    expect(pathsOf(session)).toHaveLength(1);
    await edit(forked);
    expect([pathsOf(session).length, conditionOf(session)]).toEqual([2, ['x1 <= 0']]);
  });

  test('a path that waits at a branch waits there still, when more rules lead to it', async () => {
    const { session, edit } = editing('public f (n:int) :(unit) = { assert(n != 3) };');
    await choose(session, '1');
    expect(await edit('public f (n:int) :(unit) = { 1 + 1; assert(n != 3) };')).toBe('Reloaded. The path still fits.');
    expect([session.choices.map(({ kind }) => kind), session.current.latest]).toEqual([['side', 'side'], undefined]);
  });

  test('a path that a bound has cut does not run on and raise the bound', async () => {
    const endless = '# set-bounds 3 1 #\npublic f (u:unit) :(unit) = { f(()) };';
    const { session, edit } = editing(endless);
    await choose(session, '1');
    await edit(endless);
    expect([session.bounds.k, endingOf(session)]).toEqual([3, 'cut']);
  });
});

describe('breakpoints follow their lines', () => {
  const line = '   seen := !seen + 1;\n';
  const moved = recursive.replace(line, '').replace('  let t', `${line}  let t`);

  test.each([
    ['lines are added above', `// one\n// two\n${recursive}`, 10],
    ['lines are removed above', recursive.replace('   // a comment\n\n', ''), 6],
    ['it is indented', `\n${recursive.replace(line, `\t${line}`)}`, 9],
    ['it is changed, under a new line', recursive.replace(line, '   assert(r >= 0);\n   seen := !seen + 2;\n'), 9],
    ['it is broken in two', recursive.replace(line, '   // count\n   seen :=\n 1;\n'), 9],
    ['it is moved', moved, 10],
    ['the line ends change', recursive.replaceAll('\n', '\r\n'), 8],
    ['thousands of lines are added', '// more\n'.repeat(3000) + recursive, 3008],
  ])('when %s', async (_, edited, expected) => {
    const { session, edit } = editing(recursive);
    await command(session, 'break 8');
    await edit(edited);
    expect(linesOf(session)).toEqual([expected]);
    await session.do(play());
    expect(session.message.text).toBe(`Breakpoint on line ${expected}.`);
    await edit(recursive);
    expect(linesOf(session)).toEqual([8]);
  });

  test.each([
    ['deleted', ''],
    ['commented out', `//${line}`],
  ])('one whose line is %s waits for it, with its condition', async (_, replacement) => {
    const { session, edit } = editing(recursive);
    await command(session, 'break 8 if n == 2');
    expect(await edit(recursive.replace(line, replacement))).toContain('the breakpoint that was on line 8');
    expect(linesOf(session)).toEqual([]);
    await edit(`\n${recursive}`);
    await session.do(play());
    expect([session.message.text, await command(session, 'print n')]).toEqual([
      'Breakpoint on line 9: n == 2.',
      'n = 2',
    ]);
  });
});

describe('watches', () => {
  async function lastWrite(session) {
    await session.do(toEnd);
    await session.do(stepBackward('on'));
    return session.message?.text;
  }

  test('one on a global waits while the global has another name', async () => {
    const { session, edit } = await attacked();
    await command(session, 'watch balance');
    expect(await edit(dao.replaceAll('balance', 'funds'))).toContain('the watch on balance');
    expect(await lastWrite(session)).toBeUndefined();
    await edit(dao);
    expect(await lastWrite(session)).toBe('Line 8 sets balance from 100 - m2 to 100 - m2 - m.');
  });

  test('one on a cell follows it when other cells are made first, and while its path is set aside', async () => {
    const library = `import g :(unit -> unit)
      public f (u:unit) :(unit) = { let c = ref 0 in g(()); c := 1 };`;
    const { session, edit } = editing(library);
    await choose(session, '111');
    await command(session, 'watch c@2');
    await choose(session, '1');
    await command(session, 'bounds 2 2');
    await edit(library.replace('public f', 'public h'));
    await edit(library.replace('let c', 'let d = ref 5 in let c'));
    expect(await lastWrite(session)).toBe('Line 2 sets c@4 from 0 to 1.');
  });

  test("one on a cell of O's is kept", async () => {
    const library = 'public f (c:ref int) :(unit) = { c := 1 };';
    const { session, edit } = editing(library);
    await choose(session, '1');
    await command(session, 'watch cell#1');
    await edit(`\n${library}`);
    expect(await lastWrite(session)).toBe('Line 2 sets cell#1 from value to 1.');
  });
});

describe('a linked run', () => {
  const attacker = sampleText('clients/dao-attacker');

  test('is played again to the same place, with its undone steps and the breakpoints of both files', async () => {
    const { session, edit, client } = editing(dao, attacker);
    await session.do(stepForward('on'));
    await command(session, 'goto 9');
    await command(session, 'break 8');
    const inClient = session.current.farEnd().atStep(0).enters;
    session.breakpoints.set({ kind: 'line', ...inClient });
    const before = placeOf(session);
    expect(await edit(`\n\n${attacker}`, client)).toBe('Reloaded. The run was played again, to step 9.');
    expect([placeOf(session), linesOf(session)]).toEqual([before, [8, inClient.line + 2]]);
  });

  test('fails again once a fix is taken back', async () => {
    const { session, edit } = editing(dao, attacker);
    await session.do(stepForward('on'));
    await edit(sampleText('dao-fixed'));
    expect(endingOf(session)).toBe('finished');
    await edit(dao);
    expect(endingOf(session)).toBe('fails');
  });
});
