import { refuse } from '../../../core/diagnostic.js';
import { Origins } from '../../../core/origins.js';
import type { Program } from '../../../core/program.js';
import type { Span } from '../../../core/source.js';
import type { Term } from '../../../core/term.js';
import { didYouMean } from '../../../core/text.js';
import type { Expression, Scope } from '../../../front-end/front-end.js';
import { OutOfScope } from '../../data/wire.js';
import { type Code, given, local, no, tuple } from '../../lower/code.js';
import { convert, mobileType } from '../../lower/convert.js';
import { Emitter, Undeclared } from '../../lower/emit.js';
import { type SolidityType, uint256 } from '../../types.js';
import { sourceMapOf } from '../source-map.js';
import { fromNatural, typed } from '../typed-values.js';
import { lowerPhrase } from './lower.js';
import { createdNamed, elementaryType, globalNames } from './names.js';
import { misfit } from './operators.js';
import { type Phrase, parsePhrase, phrasesIn } from './parse.js';
import { Site } from './site.js';

/** What the user types at a prompt. Throws an `InputError`. */
export function parseExpression(span: Span): Expression {
  return expressionOf(span, false);
}

/** An expression in a trace. A saved one is the machine's own formula, in which a truth value is a number. */
export function parseTraceExpression(span: Span): Expression {
  return expressionOf(span, true);
}

const resultTypes = new WeakMap<Term, SolidityType>();

function expressionOf(span: Span, isLoose: boolean): Expression {
  const phrase = withinReason(span, () => parsePhrase(span));
  const parts = withinReason(span, () => phrasesIn(phrase));
  const words = parts.filter((part) => part.kind === 'name');
  const members = parts.flatMap((part) =>
    part.kind === 'member' && part.base.kind === 'name' && part.base.name === 'msg' ? `msg.${part.name}` : [],
  );
  return {
    span,
    // `this` has a value everywhere, so it is not a variable to wait for.
    names: [...words.map(({ name }) => name).filter((name) => name !== 'this'), ...members],
    compile: (scope) => withinReason(span, () => compile(phrase, scope, isLoose)),
    typing: {
      unnamed: ['this', 'msg.sender', 'msg.value', ...(members.length > 0 ? ['move'] : [])],
      requireDeclared(program, isGiven) {
        for (const { name, span: place } of words) if (!isGiven(name)) requireGlobal(name, place, program);
      },
      result(value, term, end) {
        const type = resultTypes.get(term) ?? uint256;
        return typed(fromNatural(value, type, end), type);
      },
    },
  };
}

function requireGlobal(name: string, span: Span, program: Program): void {
  const { model } = sourceMapOf(program);
  const names = globalNames(model);
  if (!names.includes(name) && !elementaryType(name) && !createdNamed(name, model))
    refuse('unbound-name', span, `There is no ${name} there.${didYouMean(name, names)}`);
}

function compile(phrase: Phrase, place: Scope, isLoose: boolean): Term {
  const site = new Site(place, isLoose);
  const { scope, model } = site;
  let type: SolidityType = uint256;
  const body = scope.builder.nested(() => {
    const operand = lowerPhrase(site, phrase);
    if (operand.type.kind === 'typeName' || operand.type.kind === 'other') misfit(phrase, operand, 'one');
    type = mobileType(operand.type);
    if (operand.parts) return tuple(operand.parts.map((part) => part?.code ?? no));
    return operand.type.kind === 'text' ? convert(scope, operand, type).code : operand.code;
  });
  // A case in which it reverts is left out, like one that the path rules out.
  const code: Code = { kind: 'try', body, local: local('tmp'), handler: given(no) };
  // The term is thrown away once it has been evaluated, so the program is not told where its parts came from.
  const term = new Emitter(new Origins(), model.declarations).term(code, phrase.span, site.outer, place.binders.length);
  resultTypes.set(term, type);
  return term;
}

/** Turns each way in which an expression is past what can be done into an error of the user's. */
function withinReason<Result>(span: Span, work: () => Result): Result {
  try {
    return work();
  } catch (thrown) {
    if (thrown instanceof RangeError) refuse('evaluation', span, 'This is too large to evaluate.');
    if (thrown instanceof OutOfScope)
      refuse('evaluation', span, `This has no value here: ${thrown.message} is out of scope.`);
    if (!(thrown instanceof Undeclared)) throw thrown;
    return refuse('evaluation', span, `The contract never uses ${thrown.global.name}, so the play does not have it.`);
  }
}
