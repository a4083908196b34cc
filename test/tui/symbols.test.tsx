import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inputNames } from '../../src/arithmetic/symbols.js';
import { symbolCalled, symbolNameAt } from '../../src/front-end/symbol-names.js';
import { requireProgram } from '../../src/front-ends.js';
import { fault } from '../analysis/faults.js';
import { folderWith } from '../cli/holi.js';
import { command, conditionOf, movesOf, nodesOf, sessionOn } from '../debugger/game.js';
import { load, loadSample, sampleText } from '../support/context.js';
import { debuggerOn, pane } from './screen.js';

const namesAt = (at) => inputNames(at.symbols).map((symbol) => symbolNameAt(symbol, at));
const method = (name, parameter) => `public ${name} (${parameter}) :(unit) = { () };`;

test.each([
  ['a parameter', method('f', 'n:int'), 'f(_); f(_); f(_)', 'n n2 n3'],
  ['the parts of a pair', method('f', 'p:int*int'), 'f(_); f(_)', 'p1 p2 p3 p4'],
  ['a parameter named like a global', `int n := 0; int n2 := 0; ${method('f', 'n:int')}`, 'f(_); f(_)', 'n1 n3'],
  ['a parameter named x', method('f', 'n:int') + method('g', 'x:int'), 'f(_); g(_); g(_)', 'n x x_2'],
  ['a parameter named like a symbol', method('f', 'x2:int'), 'f(_); f(_)', 's1 s2'],
  ['a parameter with no name', method('f', '_:int'), 'f(_); f(_)', 'x1 x2'],
  ['a numbered parameter', method('f', 'n:int') + method('g', 'n2:int'), 'f(_); f(_); g(_); g(_)', 'n n3 n2 n2_2'],
  ["a cell's contents", method('f', 'c:ref int'), 'f(_); f(_)', 'value value2 value3'],
  ['a label', method('f', 'n:int'), 'f(loot); f(_); f(loot); f(n2); f(_)', 'loot n n2 n3'],
  ['a label that is taken', `int total := 0; ${method('f', 'n:int')}`, 'f(total); f(x7); f(_3)', 'total1 n n2'],
])('symbols for %s get names that stay, and that lead back to them', async (_, library, calls, expected) => {
  const session = sessionOn(load(library), { bounds: { k: 1, l: 9 } });
  for (const call of calls.split('; ')) await command(session, `call ${call}`);
  const end = session.current.configuration;
  const names = expected.split(' ');
  expect(namesAt(end)).toEqual(names);
  expect(names.map((name) => symbolCalled(name, end))).toEqual(inputNames(names.length));
  for (const { configuration } of nodesOf(session))
    expect(namesAt(configuration)).toEqual(names.slice(0, configuration.symbols));
});

test('an answer is named after the method that gives it', async () => {
  const game = await debuggerOn(loadSample('double-free'));
  expect(pane(await game.type('1'), 'Your move')[0]).toContain('ret readByte(readByte_result)');
});

test('a symbol can be typed by its name or as x1, and by m1 where the variable m hides it', async () => {
  const game = await debuggerOn(loadSample('dao'));
  await game.type('112');
  await game.type(':assume m2 > 7\r:assume m > 8\r:assume m1 > 9\r:assume x1 > 10\r');
  expect(conditionOf(game.session).slice(1)).toEqual(['x2 > 7', 'x2 > 8', 'x1 > 9', 'x1 > 10']);
  await game.type('g11');
  expect(await game.type('jvm')).toContain('✓ call withdraw(m)');
});

test('symbols are not spelled like globals', async () => {
  const game = await debuggerOn(load(fault('clash')));
  const screen = await game.type('1');
  expect(pane(screen, 'Trace')[0]).toContain('call move((p1, p2))');
  expect(pane(screen, 'Store').join()).toMatch(/x1 = p2.*x2 = -p1/);
  expect(await game.type(':print !x1 + s1\r')).toContain('= p2 + p1');
  await game.type('1:call move((s2, p1))\r');
  expect(movesOf(game.session)).toContain('call move((x2, x1))');
});

test('a label lasts through a search and a reload, and a saved trace says x1', async () => {
  const folder = folderWith({ 'dao.holi': sampleText('dao') });
  const name = join(folder, 'dao.holi');
  const game = await debuggerOn(requireProgram({ library: { name, text: sampleText('dao') } }));
  await game.type(':call withdraw(loot)\r');
  expect(pane(await game.type('x'), 'Store')[0]).toContain('balance = 100 - m - loot');
  expect(game.session.root.children).toHaveLength(1);
  writeFileSync(name, `\n${sampleText('dao')}`);
  expect(pane(await game.type('r'), 'Store')[0]).toContain('balance = 100 - m - loot');
  await game.type(`:save ${join(folder, 'saved')}\r`);
  expect(readFileSync(join(folder, 'saved'), 'utf8')).toContain('call withdraw(x1)');
});

test("a trace's labels are kept, and the usual names make no new path", async () => {
  const folder = folderWith({ own: 'call withdraw(first)\n', usual: 'call withdraw(m)\n' });
  const game = await debuggerOn(loadSample('dao'));
  await game.type(`1:load ${join(folder, 'usual')}\r`);
  expect(game.session.root.children).toHaveLength(1);
  expect(pane(await game.type(`:load ${join(folder, 'own')}\r`), 'Trace')[0]).toContain('call withdraw(first)');
});
