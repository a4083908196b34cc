import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { holikFolder, programNames, programPath } from '../../bench/holik.js';
import { readTextFile } from '../../src/files/read.js';
import { diagnose } from './load.js';

const errorsIn = (path) => diagnose(readTextFile(path).text).filter(({ severity }) => severity === 'error');

describe.skipIf(!holikFolder)("the paper's benchmark", () => {
  test('all 70 libraries load', () => {
    const names = programNames(holikFolder);
    expect(names).toHaveLength(70);
    for (const name of names) expect(errorsIn(programPath(holikFolder, name)), name).toEqual([]);
  });

  test('the two ill-formed ones are refused for their unbound names', () => {
    const folder = join(holikFolder, 'ill-formed');
    const unbound = readdirSync(folder).map((name) =>
      errorsIn(join(folder, name)).map(({ code, message }) => `${code} ${message.split(' ')[0]}`),
    );
    const named = (...names) => names.map((name) => `unbound-name \`${name}\``);
    expect(unbound).toEqual([
      named('empty', 'balance', 'send_confirmation'),
      named('run', 'run', 'balance', 'send_confirmation'),
    ]);
  });
});
