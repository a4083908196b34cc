/** Methods that each take one lock around a callback. With `resets`, one more opens it, and then each can be re-entered. */
export function sharedLock(methods: number, resets: boolean): string {
  const method = `int b# := 100;
public w# (m:int) = {
  if !lock == 0 && m >= 0 && !b# >= m then { lock := 1; cb(m); b# := !b# - m; assert(!b# >= 0); lock := 0 } };`;
  return [
    '# set-bounds 2 2 #',
    'import cb :(int -> unit)',
    'int lock := 0;',
    ...Array.from({ length: methods }, (_, at) => method.replaceAll('#', String(at))),
    resets ? 'public reset () = { lock := 0 };' : '',
  ].join('\n');
}

/** vault.holi with a bug: `exit` pays before it clears the shares, which the unguarded `transfer` can move meanwhile. */
export function withLateWrite(vault: string): string {
  const [write, payment] = ['  shares[sender] := 0;\n', '  push(sender, held);\n'];
  if (!vault.includes(write + payment)) throw new Error('the vault has no write to delay');
  return vault.replace(write + payment, payment + write);
}
