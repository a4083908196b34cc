import { expect, test, vi } from 'vitest';
import { daoAttack, hangingEngine, movesOf } from '../debugger/game.js';
import { load, loadSample } from '../support/context.js';
import { debuggerOn, mouseAt, pane, pointOf } from './screen.js';

async function gameOn(program, options = {}) {
  const game = await debuggerOn(program, options);
  const use = (gesture) => (text) => game.type(mouseAt(gesture, pointOf(game.text(), text)));
  return { ...game, click: use('click'), wheelDown: use('down'), wheelUp: use('up') };
}

const long = () => load(Array.from({ length: 60 }, (_, at) => `int r${at} := ${at};`).join('\n'));

test('a click selects a choice, and a second one plays it', async () => {
  const game = await gameOn(loadSample('flat-combiner'));
  expect(await game.click('2 call drain')).toContain('❯ 2 call drain');
  expect(movesOf(game.session)).toEqual([]);
  await game.click('2 call drain');
  expect(movesOf(game.session)[0]).toBe('call drain(())');
});

test.each([
  [80, 24],
  [160, 45],
])('at %ix%i a click gives a pane the focus, and selects the row under it', async (width, height) => {
  const game = await gameOn(loadSample('dao'), { width, height });
  await game.type(daoAttack);
  await game.click('send(m);');
  expect(await game.type('b')).toContain('Set a breakpoint on line 7.');
  await game.click('balance = ');
  expect(pane(game.text(), 'Store')[0]).toMatch(/^❯balance/);
  expect(await game.click('6 P')).toContain('Preview of move 6');
  expect(await game.click('6 P')).not.toContain('Preview of');
  expect(movesOf(game.session)).toHaveLength(6);
});

test('the wheel scrolls the pane under it as far as it goes, and leaves the focus', async () => {
  const game = await gameOn(long());
  expect(pane(await game.wheelDown('─ Source'), 'Source')[0]).toBe('4 int r3 := 3;');
  expect(pane(game.text(), 'Store')[0]).toBe('r0 = 0');
  expect(game.store.view.focus).toBe('choices');
  const bottom = pane(await game.type(mouseAt('down', { column: 5, row: 5 }).repeat(40)), 'Source');
  expect(bottom.at(-1)).toBe('60 int r59 := 59;');
  expect(pane(await game.wheelUp('─ Source'), 'Source').at(-1)).toBe('57 int r56 := 56;');
  const point = pointOf(game.text(), 'int r56');
  expect((await game.click('int r56')).split('\n')[point.row]).toMatch(/❯ +57/);
  expect(await game.type('?')).toMatch(/Help ─+ ↓/);
  expect(await game.wheelDown('─ Help')).toMatch(/Help ─+ ↑3 /);
});

test('a click on a frame of a shortened stack selects that frame', async () => {
  const text = `import out :(int -> unit)
    private inner (n:int) :(unit) = { ${[...'abcdefghij'].map((name) => `let ${name} = n in`).join(' ')} out(n) };
    public outer (u:unit) :(unit) = { let mine = 7 in inner(1) };`;
  const game = await gameOn(load(text), { width: 80, height: 24 });
  await game.type('1');
  expect(await game.click('P outer')).toContain('❯P outer');
  expect(await game.type(':print mine\r')).toContain('mine = 7');
});

test('a click does nothing at a prompt, and the wheel does not stop a search', async () => {
  const game = await gameOn(long(), { engines: { search: hangingEngine() } });
  const prompt = await game.type(':pri');
  expect(await game.click('int r3')).toBe(prompt);
  await game.escape();
  game.stdin.write('x');
  await vi.waitFor(() => expect(game.text()).toContain('Searching'), 60_000);
  game.stdin.write(mouseAt('down', { column: 5, row: 5 }));
  await vi.waitFor(() => expect(game.text()).toMatch(/Source ─+ ↑3.*Searching/s), 60_000);
});

test(':mouse turns it off and on', async () => {
  const game = await gameOn(long());
  const off = await game.type(':mouse off\r');
  expect(off).toContain('The mouse is off');
  expect(await game.click('int r3')).toBe(off);
  await game.type(':mouse\r');
  expect(await game.click('int r3')).toMatch(/❯ +4 int r3/);
});
