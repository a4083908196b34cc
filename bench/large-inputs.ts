// Libraries of any size, each long in another way. Every one ends in an assertion that fails for just one x.

function times(count: number, line: (at: number) => string): string {
  return Array.from({ length: count }, (_, at) => line(at)).join('\n');
}

/** A library of one public method, `f`, which O calls once. */
export function libraryWith(body: string, declarations = ''): string {
  return `# set-bounds 2 1 #\nint r := 0;\n${declarations}\npublic f (x:int) :(unit) = {\n${body}\n}\n`;
}

const last = 'assert(x != !r)';

export const largeInputs: Readonly<Record<string, (size: number) => string>> = {
  statements: (size) => libraryWith(`${times(size, () => 'r := !r + 1;')}\n${last}`),
  'statements on one line': (size) => libraryWith(`${'r := !r + 1; '.repeat(size)}${last}`),
  lets: (size) => libraryWith(`let y = 0 in\n${times(size, () => 'let y = y + 1 in')}\nr := y; ${last}`),
  'else ifs': (size) => libraryWith(`${times(size, (at) => `if x == ${at} then r := -1 else`)} r := ${size};\n${last}`),
  summands: (size) => libraryWith(`r := ${times(size, () => '1 +')} 0;\n${last}`),
  'private methods': (size) =>
    libraryWith(
      `${times(size, (at) => `g${at}();`)}\n${last}`,
      times(size, (at) => `g${at} (u:unit) :(unit) = { r := !r + 1 }`),
    ),
  'symbolic assertions': (size) =>
    libraryWith(`if x > 0 then\n${times(size, (at) => `assert(x > -${at});`)}\nr := ${size}; ${last} else ()`),
  comments: (size) => libraryWith(`${times(size, (at) => `// Remark ${at}, 説明.`)}\nr := ${size}; ${last}`),
};
