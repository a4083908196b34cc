import { freeVariables } from '../../../src/core/free-variables.js';
import { read } from '../../../src/machine/configuration.js';
import { lookUp } from '../../../src/machine/environment.js';
import { isMethod, leaves, namedParts } from '../../../src/machine/value.js';

// The moments of a concrete run that a fact's heading names, going by its words alone. Each occasion has the
// configurations `before` and `after`, which are the same for a single moment, and the `names` in scope there.

export function capturedBy({ lambda, environment }) {
  return new Map(freeVariables(lambda).map((binder) => [binder.name, lookUp(environment, binder)]));
}

function isAt(term, place, { build }) {
  const { line, column } = build.program.origins.position(term);
  return place === `line ${line}` || place === `line ${line}:${column}`;
}

/** Whether these words name this method. */
export function isTitled(method, title, at) {
  if (title === 'a method that the client gave') return method.kind === 'abstract' && method.id > 0;
  const [, place] = /^(?:the )?closure of (line \S+)$/.exec(title) ?? [];
  if (!place) return method.label === title;
  return method.kind === 'closure' && method.id > 0 && isAt(method.lambda, place, at);
}

/** All that can be reached from some values, through pairs, closures and cells. */
function reachable(roots, at) {
  const found = new Set(roots.flatMap(leaves));
  for (const value of found) {
    const inside =
      value.kind === 'cell' ? [read(at, value)] : value.kind === 'closure' ? capturedBy(value).values() : [];
    for (const leaf of [...inside].flatMap(leaves)) found.add(leaf);
  }
  return found;
}

function turnsOf({ start, rules }) {
  return [start, ...rules.map(({ to }) => to).filter(({ control }) => control.kind === 'opponent')];
}

const moment = (at, names = new Map()) => ({ before: at, after: at, names });

function callbacksOf({ rules }) {
  const open = [];
  return rules.flatMap(({ rule, from, to }) => {
    if (rule === 'PQ') open.push(to);
    return rule === 'OA' ? [{ before: open.pop(), after: from, names: new Map() }] : [];
  });
}

function callsOf({ rules }, title, given, isExit) {
  // A call that raises never returns, so a return is matched to its call by the frames beneath it.
  const open = new Map();
  return rules.flatMap(({ rule, from }) => {
    if (rule === 'INT call') open.set(from.frames, from);
    if (rule !== (isExit ? 'INT return' : 'INT call')) return [];
    const before = isExit ? open.get(from.frames.next) : from;
    const { method = before.control.first, argument = before.control.second } = before.control;
    const names = capturedBy(method).set(method.lambda.parameter.name, argument);
    if (!isTitled(method, title, from) || !isGiven([...names.values()], given, from)) return [];
    for (const [name, part] of namedParts(method.lambda.parameter, argument)) names.set(name, part);
    return [{ before, after: from, names, result: isExit ? from.control.value : undefined }];
  });
}

function roundsOf({ rules }, place, given) {
  return rules.flatMap(({ rule, from }) => {
    if (rule !== 'INT round' || !isAt(from.control.term, place, from)) return [];
    const names = capturedBy({ lambda: from.control.term, environment: from.control.environment });
    return isGiven([...names.values()], given, from) ? [moment(from, names)] : [];
  });
}

/** `with f (g), h` lists the methods among the values, each with those that it has captured. */
function isGiven(values, list, at) {
  if (list === undefined) return true;
  const partsOf = (value) => (value.kind === 'pair' ? [value.left, value.right].flatMap(partsOf) : [value]);
  const methods = values.flatMap(partsOf).filter(isMethod);
  const items = itemsOf(list);
  const fits = (method, item) => {
    const [, title, inner] = /^([^(]+?)(?: \((.+)\))?$/.exec(item);
    return (
      isTitled(method, title, at) && (method.kind !== 'closure' || isGiven([...capturedBy(method).values()], inner, at))
    );
  };
  return items.length === methods.length && methods.every((method, index) => fits(method, items[index]));
}

function itemsOf(list) {
  const items = [''];
  let depth = 0;
  for (const character of list) {
    depth += Number(character === '(') - Number(character === ')');
    if (character === ',' && depth === 0) items.push('');
    else items.push(items.pop() + character);
  }
  return items.map((item) => item.trim());
}

function storedAt(at) {
  return reachable(at.build.references, at);
}

function disclosedAt(at) {
  return reachable([...at.known.disclosed, ...at.known.shared], at);
}

function cellsOf(run, place, isPrivate) {
  const made = run.rules.filter(({ rule, from }) => rule === 'INT ref' && isAt(from.control.term, place, from));
  const ids = new Set(made.map(({ to }) => to.made));
  const counted = new Set();
  const exposed = new Set();
  return turnsOf(run).flatMap((at) => {
    for (const value of disclosedAt(at)) (isPrivate ? exposed : counted).add(value);
    for (const value of storedAt(at)) if (!exposed.has(value)) counted.add(value);
    const cells = [...counted].filter((value) => value.kind === 'cell' && ids.has(value.id));
    return cells.map((cell) => moment(at, new Map([[cell.label, cell]])));
  });
}

function linksOf(run, place) {
  const isLink = (value) => value.kind === 'closure' && value.id > 0 && isAt(value.lambda, place, run.start);
  return turnsOf(run).flatMap((at) => {
    const links = [...storedAt(at), ...disclosedAt(at)].filter(isLink);
    const earlier = links.flatMap((link) => [...capturedBy(link).values()].flatMap(leaves).filter(isLink));
    return earlier.map((link) => moment(at, capturedBy(link)));
  });
}

const headings = [
  [/^whenever the client has control$/, (run) => turnsOf(run).map((at) => moment(at))],
  [/^between calls$/, (run) => turnsOf(run).flatMap((at) => (at.frames ? [] : moment(at)))],
  [/^whenever the loop on (line [\d:]+)(?:, with (.+),)? starts a round$/, roundsOf],
  [/^whenever .* (throws|reverts|from any of its rounds)$|^in every item of any /, () => undefined],
  [/^across a callback$/, callbacksOf],
  [/^whenever the `if` on /, () => undefined],
  [
    /^whenever (.+?)(?:, with (.+),)? (is called|returns)$/,
    (run, title, given, verb) => callsOf(run, title, given, verb === 'returns'),
  ],
  [/^in every stored or disclosed cell of (line \S+)$/, (run, place) => cellsOf(run, place, false)],
  [/^in every cell of (line \S+) that was stored while still private$/, (run, place) => cellsOf(run, place, true)],
  [/^in every cell of .* may be shared$/, () => undefined],
  [/^in every earlier link of a stored or disclosed chain of closures of (line \S+)$/, linksOf],
];

/** Undefined where a run does not show when the heading applies. Throws at words that it does not know. */
export function occasionsOf(heading, run) {
  for (const [pattern, find] of headings) {
    const match = pattern.exec(heading);
    if (match) return find(run, ...match.slice(1));
  }
  throw new Error(`an unknown heading: ${heading}`);
}
