import { constant } from '../../../src/arithmetic/integer.js';
import { toArray } from '../../../src/core/chain.js';
import { read } from '../../../src/machine/configuration.js';
import { leaves } from '../../../src/machine/value.js';
import { evaluateWorded, NoValue } from './formula.js';
import { capturedBy, isTitled, occasionsOf } from './occasions.js';

// Reads a fact as a user would, from its English alone, and tries it on a concrete run. Nothing here comes from the
// prover. The client of the run must play only methods of its own.

/** How often the fact was seen to be true, and how often false. */
export function tryFact(fact, run) {
  const seen = { true: 0, false: 0 };
  // A form is only a part of what its words name, and no run shows which.
  if (fact.startsWith('it needs no invariant') || /\(form |forms\)/.test(fact)) return seen;
  const { heading, scope, keys, body } = partsOf(fact);
  for (const occasion of occasionsOf(heading, run) ?? []) {
    for (const subjects of subjectsOf(scope, occasion)) {
      for (const chosen of choicesOf(keys)) {
        try {
          seen[new Reading({ ...occasion, subjects, names: new Map([...occasion.names, ...chosen]) }).sentence(body)]++;
        } catch (thrown) {
          if (!(thrown instanceof NoValue)) throw thrown;
        }
      }
    }
  }
  return seen;
}

/** Ways to give the keys of a "for all" such numbers as the runs use. */
function choicesOf([key, ...others]) {
  if (!key) return [[]];
  const numbers = others.length > 1 ? [0n, 1n] : [-1n, 0n, 1n, 2n, 3n];
  return choicesOf(others).flatMap((chosen) => numbers.map((number) => [[key, constant(number)], ...chosen]));
}

function partsOf(fact) {
  const never = fact.replace(/^it never happens that/, 'whenever').replace(/^there is never any/, 'in every');
  if (never !== fact) return { heading: never, scope: [], keys: [], body: 'false' };
  const [head, body] = fact.split(/: (.*)/);
  const [objects, keys] = head.split(', for all ');
  const [heading, ...scope] = objects.split(', for each ');
  return { heading, scope, keys: keys?.split(', ') ?? [], body };
}

/** The objects that the client holds under this noun. Each is a list of the closures that one move gave out. */
function held(noun, at) {
  const titles = noun.replace(' (given out together)', '').split(' and ');
  const closures = at.known.disclosed.toArray();
  if (titles.length === 1) return closures.filter((closure) => isTitled(closure, noun, at)).map((closure) => [closure]);
  const given = toArray(at.trace).map(({ value }) =>
    [...new Set(leaves(value))].filter((leaf) => closures.includes(leaf)),
  );
  return given.filter(
    (group) => group.length === titles.length && group.every((each, i) => isTitled(each, titles[i], at)),
  );
}

const ordinals = ['first', 'second', 'third', 'fourth'];

function namesOf(closures) {
  if (closures.length === 1) return capturedBy(closures[0]);
  return new Map(closures.flatMap((closure, at) => [closure.label, ordinals[at]].map((name) => [name, closure])));
}

function shareCells(these, those) {
  const cellsOf = (closures) => closures.flatMap((closure) => [...capturedBy(closure).values()].flatMap(leaves));
  return cellsOf(these).some((value) => value.kind === 'cell' && cellsOf(those).includes(value));
}

/** Every way to choose one object for each "for each". */
function subjectsOf(scope, { before, after }) {
  let ways = [[]];
  for (const phrase of scope) {
    const [, noun, already, kin] = /^(.+) that the client (already )?holds( with the same cells)?$/.exec(phrase);
    const suits = (closures, way) => !kin || way.some((other) => shareCells(closures, other.closures));
    const objects = held(noun, already ? before : after);
    ways = ways.flatMap((way) =>
      objects.filter((closures) => suits(closures, way)).map((closures) => [...way, { noun, closures }]),
    );
  }
  return ways;
}

const changes = {
  'does not change': (old, now) => old === now,
  grows: (old, now) => now > old,
  shrinks: (old, now) => now < old,
  'never decreases': (old, now) => now >= old,
  'never increases': (old, now) => now <= old,
};

const tally = /(old )?\(the (sum of every positive|count of) (.+?)(?: at 0)?, over each (.+?) that the client holds\)/g;
const ownedField = /(old )?\(([^()]+) of that (.+?(?: \(given out together\))?)\)/g;

class Reading {
  constructor(private readonly occasion) {}

  /** The same occasion, with everything read at its first moment. */
  private get earlier() {
    return new Reading({ ...this.occasion, after: this.occasion.before });
  }

  sentence(text) {
    const [main, provisos] = text.split(', provided that ');
    if (provisos && !this.all(provisos)) return true;
    const [, name, value] = /^if (\S+) was (\S+) it stays \S+$/.exec(main) ?? [];
    const kept = name ? `${name} = ${value}` : /^if (.+) before, the same is true after$/.exec(main)?.[1];
    if (kept) return !this.earlier.phrase(kept) || this.phrase(kept);
    const [, conditions, conclusion] = /^if (.+) then (.+)$/.exec(main) ?? [];
    return conditions ? !this.all(conditions) || this.phrase(conclusion) : this.phrase(main);
  }

  private all(text) {
    const phrases = text.split(/ and (?!(?:the closure of line \S+|\S+) \(given out together\))/);
    return phrases.every((phrase) => this.phrase(phrase));
  }

  private phrase(text) {
    if (text.endsWith(' before')) return this.earlier.phrase(text.slice(0, -' before'.length));
    if (text.includes('may be shared') || text.includes('negative item')) throw new NoValue();
    const [, subject, change] = new RegExp(`^(.+) (${Object.keys(changes).join('|')})$`).exec(text) ?? [];
    if (change) return changes[change](this.earlier.number(subject), this.number(subject));
    const [, verb, noun, kin] = /^the client (holds|does not hold) (.+?)( with the same cells)?$/.exec(text) ?? [];
    if (verb) return this.isHeld(noun, kin) === (verb === 'holds');
    if (/^\S+ holds /.test(text)) return text.split(' or ').some((alternative) => this.contains(alternative));
    return this.number(text) !== 0n;
  }

  private isHeld(noun, kin) {
    const { after, subjects } = this.occasion;
    return held(noun, after).some((closures) => !kin || subjects.some((other) => shareCells(closures, other.closures)));
  }

  private contains(text) {
    const [, name, title] = /^(\S+) holds (.+)$/.exec(text);
    const value = read(this.occasion.after, this.global(name));
    const kinds = { 'an integer': 'int', '()': 'unit', 'a pair': 'pair', 'a cell': 'cell' };
    if (kinds[title]) return value.kind === kinds[title];
    return title === 'its first method'
      ? value.id < 0 && value.label === name
      : isTitled(value, title, this.occasion.after);
  }

  private global(name) {
    return this.occasion.after.build.references.find(({ label }) => label === name);
  }

  private number(text) {
    const extra = new Map();
    const standIn = (value) => {
      extra.set(`_${extra.size}`, constant(value));
      return `_${extra.size - 1}`;
    };
    const reading = (old) => (old ? this.earlier : this);
    const subject = (noun) => this.occasion.subjects.find((each) => each.noun === noun).closures;
    const plain = text
      .replace(tally, (_, old, measure, field, noun) => standIn(reading(old).tally(measure, field, noun)))
      .replace(ownedField, (_, old, field, noun) => standIn(reading(old).field(field, subject(noun))));
    return evaluateWorded(plain, (name, isGlobal) => this.lookUp(name, isGlobal, extra), this.occasion);
  }

  private field(text, closures) {
    const { after } = this.occasion;
    return evaluateWorded(text, (name) => ({ value: namesOf(closures).get(name), at: after }), this.occasion);
  }

  private tally(measure, field, noun) {
    const values = held(noun, this.occasion.after).map((closures) => this.field(field, closures));
    const share = (value) => (measure === 'count of' ? BigInt(value === 0n) : value > 0n ? value : 0n);
    return values.reduce((sum, value) => sum + share(value), 0n);
  }

  /** The nearest thing of that name, as in the library's own code. A call's inputs are as they were at its start. */
  private lookUp(name, isGlobal, extra) {
    const { before, after, names, result, subjects } = this.occasion;
    if (!isGlobal && names.has(name)) return { value: names.get(name), at: before };
    const isResult = name === 'the result' || (name === 'result' && !this.global(name));
    if (result && isResult) return { value: result, at: after };
    const fields = isGlobal ? [] : subjects.map(({ closures }) => namesOf(closures).get(name));
    return { value: extra.get(name) ?? fields.find(Boolean) ?? this.global(name), at: after };
  }
}
