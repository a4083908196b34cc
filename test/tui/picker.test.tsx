import { basename, join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { samplesFolder } from '../../src/files/package.js';
import { loadFrontEnds } from '../../src/languages.js';
import { contractOffers, offersIn } from '../../src/tui/picker/offers.js';
import { Picker } from '../../src/tui/picker/picker.js';
import { folderWith } from '../cli/holi.js';
import { down, hostWith, mouseAt, pane, pointOf, windowOn } from './screen.js';

await loadFrontEnds();

async function pickerIn(files, open = vi.fn()) {
  const host = hostWith();
  const offers = offersIn(folderWith(files), samplesFolder());
  return { ...(await windowOn(<Picker offers={offers} host={host} open={open} />, 80, 24)), host, open };
}

test("the folder's libraries come first, and then the paper's samples, beside the selected one's text", async () => {
  const picker = await pickerIn({ 'mine.holi': '// Mine.', 'notes.txt': '', 'folder.holi/a': '' });
  expect(pane(picker.text(), 'This folder').slice(0, 3)).toEqual([
    '❯ 1 mine.holi',
    '2 dao.holi  sample',
    '3 dao-fixed.holi  sample',
  ]);
  expect(pane(picker.text(), 'mine.holi')).toEqual(['// Mine.']);
  expect(pane(await picker.type(down), 'dao.holi')).toContain('int balance := 100;');
});

test('fast keys pick the right file', async () => {
  const picker = await pickerIn({});
  await picker.type(`${down}${down}jk\r`);
  expect(picker.open.mock.calls.map(([path]) => basename(path))).toEqual(['file-lock.holi']);
});

test('a file that cannot be opened gets its reason, and the list stays', async () => {
  const picker = await pickerIn(
    { 'a.holi': Buffer.from([0, 1, 2, 0, 0, 0, 255]) },
    vi.fn(() => 'It is no good.'),
  );
  expect(await picker.type('\r')).toMatch(/binary file.*dao\.holi.*✗ It is no good\./s);
  await picker.type('q');
  expect(picker.host.quit).toHaveBeenCalled();
});

test('clients are not offered, whatever they are called, and libraries that mention main are', () => {
  const folder = folderWith({
    'a.holi': 'main /* here */ =\n{ () };',
    'broken.holi': 'import ; main = { (',
    'client.holi': '// main = { }\npublic f (u:unit) :(int) = { let main = 1 in main };',
    'main.holi': 'public main (u:unit) :(unit) = { () };',
  });
  const own = offersIn(folder, samplesFolder()).filter(({ isSample }) => !isSample);
  expect(own.map(({ name }) => name)).toEqual(['client.holi', 'main.holi']);
});

test("a project's contracts are offered from any of its folders, and not its dependencies, tests or scripts", () => {
  const wanted = ['src/Bank.sol', 'src/lib/Fees.sol', 'contracts/Old.sol'];
  const others = [
    'lib/a/src/A.sol',
    'node_modules/b/B.sol',
    'test/Mock.sol',
    'src/Bank.t.sol',
    'script/Go.sol',
    'out/Bank.sol/a',
  ];
  const folder = folderWith(Object.fromEntries(['foundry.toml', ...wanted, ...others].map((name) => [name, ''])));
  const offered = (from: string, areSamples: boolean): string[] =>
    offersIn(join(folder, from), samplesFolder()).flatMap(({ name, isSample }) =>
      isSample === areSamples ? name : [],
    );
  expect(offered('.', false)).toEqual(['contracts/Old.sol', 'src/Bank.sol', 'src/lib/Fees.sol']);
  expect(offered('src', false)).toEqual(['Bank.sol', '../contracts/Old.sol', 'lib/Fees.sol']);
  expect(offered('.', true)).toContain('solidity/Dao.sol');
});

test('of several contracts the selected one is shown, and a frame says that it is being opened', async () => {
  const path = join(folderWith({ 'Two.sol': 'contract Ab {}\ncontract A {}' }), 'Two.sol');
  const open = vi.fn(() => picker.text().split('\n')[0]);
  const picker = await windowOn(
    <Picker offers={contractOffers(path, ['Ab', 'A'])} host={hostWith()} open={open} />,
    80,
    24,
  );
  expect(pane(await picker.type(down), 'A ')).toEqual(['contract A {}']);
  await picker.type('\r\r');
  await expect.poll(() => open.mock.calls, { timeout: 60_000 }).toEqual([[path, 'A']]);
  expect(open.mock.results[0]?.value).toContain('Compiling A');
});

test('a click selects a file, and a second one opens it', async () => {
  const picker = await pickerIn({});
  const click = mouseAt('click', pointOf(picker.text(), 'file-lock.holi'));
  expect(await picker.type(click)).toContain('❯ 3 file-lock.holi');
  expect(picker.open).not.toHaveBeenCalled();
  await picker.type(click);
  expect(picker.open.mock.calls.map(([path]) => basename(path))).toEqual(['file-lock.holi']);
});
