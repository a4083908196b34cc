import type { Engine } from '../src/engine/engine.js';
import { printTable } from './measure.js';

/** One bug by re-entrancy, its fix, a leaked closure, and a counter that needs the others' callbacks to get far enough. */
const kinds = [
  'int r# := 100; public m# (x:int) :(unit) = { if x <= !r# then send(x); r# := !r# - x; assert(!r# >= 0) else () };',
  'int r# := 100; public m# (x:int) :(unit) = { if x <= !r# then r# := !r# - x; send(x); assert(!r# >= 0) else () };',
  'int r# := 0; public m# (u:unit) :(unit) = { r# := 1; lend(fun (u:unit) :(unit) -> assert(!r#)); r# := 0 };',
  'int r# := 0; public m# (u:unit) :(unit) = { r# := !r# + 1; assert(!r# < 6) };',
];

function library(methods: number): string {
  const imports = ['import send :(int -> unit)', 'import lend :((unit -> unit) -> unit)'];
  const lines = Array.from({ length: methods }, (_, at) => kinds[at % kinds.length]?.replaceAll('#', String(at)));
  return [...imports, ...lines].join('\n');
}

/** How the cost grows with the number of methods that share no state. The engine is warm, so start-up hides nothing. */
export async function benchIndependent(engine: Engine): Promise<void> {
  const rows: (string | number)[][] = [['methods', 'fail', 'hold', 'seconds', 'times the row above']];
  let before: number | undefined;
  for (const methods of [40, 20, 200, 2000]) {
    const files = { library: { name: `${methods}.holi`, text: library(methods) } };
    const started = performance.now();
    const { assertions } = await engine.run('check', { files, bounds: { k: 4, l: 4 } });
    const seconds = (performance.now() - started) / 1000;
    const count = (wanted: string): number => assertions.filter(({ verdict }) => verdict === wanted).length;
    if (methods === 40) continue;
    rows.push([
      methods,
      count('fails'),
      count('holds'),
      seconds.toFixed(2),
      before ? (seconds / before).toFixed(1) : '',
    ]);
    before = seconds;
  }
  printTable('Independent methods, at k = 4 and l = 4', rows);
}
