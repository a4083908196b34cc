import { error, InputError, refuse } from '../../src/core/diagnostic.js';
import { Origins } from '../../src/core/origins.js';
import { makeSource } from '../../src/core/source.js';
import { intType, methodType, unitType } from '../../src/core/type.js';
import { plainDebugInfo } from '../../src/front-end/plain-debug-info.js';
import { notation } from '../../src/holi/notation.js';

// Tally: a whole front end for a tiny language. It shares only the notation of traces with HOLi.
//
//   counter stock 3        a global, and its first value
//   on sell n              a public method, with the lines under it as its body
//   when stock n >=        what follows runs only if this holds. Expressions are in postfix
//   yield                  calls the client
//   set stock stock n -
//   check stock 0 >=

const operators = ['+', '-', '<', '<=', '>', '>=', '==', '!='];

function wordsOf({ source, start, end }) {
  const matches = [...source.text.slice(start, end).matchAll(/\S+/g)];
  return matches.map(({ 0: text, index }) => ({
    text,
    source,
    start: start + index,
    end: start + index + text.length,
  }));
}

class Compiler {
  constructor(
    private readonly origins,
    private readonly names,
  ) {}

  /** Every node of a line has that line's span, so no two can be told apart by it. */
  node(kind, span, fields, isStatement = true) {
    return { kind, id: this.origins.add({ span, isStatement }), owner: 'P', ...fields };
  }

  name(text, span) {
    const binding = this.names.get(text) ?? refuse('unbound-name', span, `There is no ${text}.`);
    return this.node('name', span, { name: text, binding });
  }

  expression(words, span) {
    const stack = [];
    for (const { text } of words) {
      if (operators.includes(text))
        stack.push(this.node('binary', span, { operator: text, right: stack.pop(), left: stack.pop() }));
      else if (/^-?\d+$/.test(text)) stack.push(this.node('int', span, { value: BigInt(text) }));
      else if (this.names.get(text)?.kind !== 'reference') stack.push(this.name(text, span));
      else stack.push(this.node('unary', span, { operator: '!', operand: this.name(text, span) }));
    }
    return stack.length === 1 ? stack[0] : refuse('syntax', span, 'Expected one expression.');
  }

  body([line, ...rest], end) {
    if (!line) return this.node('unit', end, {});
    const [{ text: word }, ...words] = wordsOf(line);
    const unit = this.node('unit', line, {});
    const after = this.body(rest, end);
    if (word === 'when')
      return this.node('if', line, { condition: this.expression(words, line), yes: after, no: unit });
    const statements = {
      yield: () => this.node('binary', line, { operator: 'apply', left: this.name('client', line), right: unit }),
      check: () => this.node('unary', line, { operator: 'assert', operand: this.expression(words, line) }),
      set: () => {
        const right = this.expression(words.slice(1), line);
        return this.node('binary', line, { operator: ':=', left: this.name(words[0].text, line), right });
      },
    };
    const bound = statements[word]?.() ?? refuse('syntax', line, `There is no statement ${word}.`);
    return this.node('let', line, { bound, body: after }, false);
  }

  declaration([head, ...lines]) {
    const [word, name, third] = wordsOf(head).map(({ text }) => text);
    if (word === 'counter') {
      const initial = this.node('int', head, { value: BigInt(third) });
      const counter = this.node('reference', head, { name, initial, content: intType });
      this.names.set(name, counter);
      return counter;
    }
    const parameter = this.node('local', head, { name: third, level: 0 });
    const inside = new Compiler(this.origins, new Map([...this.names, [third, parameter]]));
    const code = { parameter, type: methodType(intType, unitType), body: inside.body(lines, head), label: name };
    return this.node('method', head, { name, isPublic: true, lambda: this.node('fun', head, code) });
  }
}

function compile(files) {
  const source = makeSource(files.library.name, files.library.text);
  const lines = [...source.text.matchAll(/\S.*/g)].map(({ 0: text, index }) => ({
    source,
    start: index,
    end: index + text.length,
  }));
  const groups = [];
  for (const line of lines) {
    if (/^(counter|on)$/.test(wordsOf(line)[0].text)) groups.push([line]);
    else groups.at(-1)?.push(line);
  }
  const origins = new Origins();
  const names = new Map();
  const compiler = new Compiler(origins, names);
  const whole = { source, start: 0, end: 0 };
  names.set('client', compiler.node('import', whole, { name: 'client', type: methodType(unitType, unitType) }));
  if (groups.length === 0) return { diagnostics: [error('syntax', whole, 'There is nothing here.')] };
  try {
    const declarations = [names.get('client'), ...groups.map((group) => compiler.declaration(group))];
    const program = { files, library: { source, declarations }, links: new Map(), bounds: { k: 2, l: 2 }, origins };
    return { output: { program, debug: plainDebugInfo }, diagnostics: [] };
  } catch (thrown) {
    if (thrown instanceof InputError) return { diagnostics: thrown.diagnostics };
    throw thrown;
  }
}

function parseExpression(span) {
  const words = wordsOf(span);
  const compileIn = ({ program, binders }) => {
    const names = new Map([...program.library.declarations, ...binders].map((each) => [each.name, each]));
    return new Compiler(new Origins(), names).expression(words, span);
  };
  return { span, names: words.map(({ text }) => text), compile: compileIn };
}

export const tally = {
  extensions: ['.tally'],
  compile,
  parseExpression,
  notation,
  highlight: (source) =>
    wordsOf({ source, start: 0, end: source.text.length })
      .filter(({ text }) => /^(counter|on|when|yield|set|check)$/.test(text))
      .map((word) => ({ ...word, kind: 'keyword' })),
  writeClient: ({ end }) => `# A client of ${end.trace.length} moves\n`,
};
