// A random play is written, read and played again, and must come to the same configuration.

import { expect, test } from 'vitest';
import { choice, compare, constant, type Formula, symbol } from '../../src/arithmetic/integer.js';
import { holdsIn, type Model } from '../../src/arithmetic/model.js';
import { showFormula } from '../../src/arithmetic/show.js';
import { inputName } from '../../src/arithmetic/symbols.js';
import { unbounded } from '../../src/core/bounds.js';
import { lengthOf, toArray } from '../../src/core/chain.js';
import { initialConfiguration } from '../../src/machine/build.js';
import type { Configuration } from '../../src/machine/configuration.js';
import { checksAt } from '../../src/machine/invariants.js';
import { answers, methodOf, playWith, publicMethods, symbolicMoves } from '../../src/machine/opponent.js';
import { formulasOf, pathTo } from '../../src/machine/path.js';
import { assume, step } from '../../src/machine/step.js';
import { fresh } from '../../src/machine/symval.js';
import { meaningOf, modelOfProgram } from '../../src/solidity/models.js';
import { playOfRun } from '../../src/solidity/play/play-of-run.js';
import { bytesInMemory } from '../../src/solidity/types.js';
import { realise } from '../../src/solver/realise.js';
import { satisfy } from '../../src/solver/satisfy.js';
import { plainMoves, showMoves } from '../../src/trace/format/plain-move.js';
import { writeTrace } from '../../src/trace/format/write.js';
import { runConcretely } from '../../src/trace/replay/concrete.js';
import { context } from '../support/context.js';
import type { Dice } from '../support/random-dice.js';
import { seeded } from '../support/seeded.js';
import { replayText } from '../trace/playing.js';
import { diceFor, mainOf } from './support/differential.js';
import { randomField, randomValue, tuple } from './support/random-choices.js';

const program = mainOf('notation.sol');
const contract = modelOfProgram(program);
const bounds = { k: 3, l: 3, loops: 2 };
const { numRuns } = seeded(14, 12);

interface Walk {
  readonly at: Configuration;
  readonly model: Model;
}

function randomMove(at: Configuration, dice: Dice): Configuration | undefined {
  const options = answers(at).length > 0 && dice.percent(65) ? answers(at) : publicMethods(at);
  if (options.length === 0) return undefined;
  const opening = dice.pick(options);
  if (dice.percent(35)) return dice.pick(symbolicMoves(at, opening, bounds)).configuration;
  const meaning = meaningOf({ method: methodOf(opening) }, contract);
  const setting = { kind: 'kind' in meaning ? meaning.kind : 0, time: BigInt(lengthOf(at.trace)), continues: false };
  const fields = opening.kind === 'closure' ? meaning.fields : meaning.results;
  const given = tuple(fields.map((field) => randomField(dice, field, setting)));
  return playWith(at, opening, opening.kind === 'revert' ? randomValue(dice, bytesInMemory) : given, () => fresh)
    .configuration;
}

function randomCondition({ symbols }: Configuration, dice: Dice): Formula {
  const any = () => symbol(inputName(dice.between(1, symbols)));
  return compare('!=', choice(compare('<', any(), any()), any(), constant(-2n)), constant(BigInt(dice.below(3))));
}

function ifPossible(at: Configuration, from: Walk): Walk | undefined {
  const added = toArray(at.pc, lengthOf(from.at.pc)).map(({ formula }) => formula);
  if (added.every((formula) => holdsIn(from.model, formula))) return { at, model: from.model };
  const answer = satisfy(context.solver, formulasOf(at), from.model, added);
  return answer.status === 'sat' ? { at, model: answer.model } : undefined;
}

/** Every position of a play. A move that the rules refuse is taken back. */
function randomPlay(dice: Dice): Walk[] {
  const walks: Walk[] = [{ at: initialConfiguration(program), model: new Map() }];
  for (let turns = 0; turns < 7; ) {
    const walk = walks.at(-1) as Walk;
    const outcome = step(walk.at, unbounded);
    const ways: (Configuration | undefined)[] = [];
    if (walk.at.symbols > 0 && dice.below(400) === 0) ways.push(assume(walk.at, randomCondition(walk.at, dice)));
    if (outcome.kind === 'next') ways.push(outcome.configuration);
    else if (outcome.kind === 'branch')
      ways.push(
        ...(dice.percent(50) ? [outcome.yes, outcome.no] : [outcome.no, outcome.yes]).map((side) => side.configuration),
      );
    else if (outcome.kind === 'opponent')
      ways.push((++turns === 6 && checksAt(walk.at)[0]?.configuration) || randomMove(walk.at, dice));
    else if (outcome.kind === 'finished' || outcome.kind === 'fails') break;
    const next = ways.reduce<Walk | undefined>((found, way) => found ?? (way && ifPossible(way, walk)), undefined);
    if (next) walks.push(next);
    else walks.length = walks.findLastIndex(({ at }) => at.control.kind === 'opponent') + 1;
  }
  return walks;
}

function picture(at: Configuration) {
  const moves = showMoves(plainMoves(at, new Map()));
  const pc = toArray(at.pc).map(({ step, origin, formula }) => `${step} ${origin.kind} ${showFormula(formula)}`);
  return { moves, pc, steps: at.steps, symbols: at.symbols, refusals: pathTo(at).refusals };
}

/** What the EVM is given: every call's bytes, sender, ether and block, and the state at the end. */
function concretely({ at, model }: Walk) {
  const run = runConcretely(at, model);
  return run && playOfRun(run.configuration);
}

test('a saved play reopens at the same step, and its numbers alone play the same moves', () => {
  const dice = diceFor(14);
  const words = new Set<string>();
  for (let run = 0; run < numRuns; run++) {
    const walks = randomPlay(dice);
    for (const { at, model } of [walks.at(-1) as Walk, dice.pick(walks)]) {
      const text = writeTrace(at, dice.percent(75) ? model : undefined, bounds);
      for (const line of text.split('\n')) words.add(line.trim().split(' ')[0] ?? '');
      expect(picture(replayText(program, text).end), text).toEqual(picture(at));
    }
    const { at, model } = walks.findLast((walk) => walk.at.control.kind === 'opponent') as Walk;
    const real = realise(context.solver, at, model);
    if (!real || !at.trace) continue;
    const text = `${showMoves(plainMoves(at, real)).join('\n')}\nsteps 0`;
    const again = replayText(program, text);
    expect(concretely({ at: again.end, model: again.model }), text).toEqual(concretely({ at, model: real }));
  }
  expect([...words]).toEqual(expect.arrayContaining(['call', 'ret', 'revert', 'force', 'time', 'where', 'steps']));
});
