export const failing = 'public f (x:int) :(unit) = { assert(x != 3) }';
export const holding = 'public f (x:int) :(unit) = { assert(x + 1 > x) }';
export const stuck = 'public f (x:int) :(unit) = { assert(1); fst x }';

/** At k = 100, its first assertion fails at once, and no search lives to decide its second. */
export const endless = `# set-bounds 100 1 #
public f (x:int) :(unit) = { assert(x != 3) }
int sum := 0;
add (n:int) :(unit) = { if n then add(n - 1); sum := (!sum * 31 + n) % 1000003; add(n - 1) else () }
${Array.from({ length: 200 }, (_, at) => `public slow${at} (u:unit) :(unit) = { sum := ${at}; settle() }`).join('\n')}
settle (u:unit) :(unit) = { add(60); assert(!sum != 7) }
`;
