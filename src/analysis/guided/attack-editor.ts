import { Map as PersistentMap } from 'immutable';
import type { Model } from '../../arithmetic/model.js';
import { valueIn } from '../../arithmetic/model.js';
import { inputName } from '../../arithmetic/symbols.js';
import { lengthOf, toArray } from '../../core/chain.js';
import type { Term } from '../../core/term.js';
import { unreachable } from '../../core/unreachable.js';
import { initialConfiguration } from '../../machine/build.js';
import type { Configuration, Move } from '../../machine/configuration.js';
import { checkIn, invariantsDue, startCheck } from '../../machine/invariants.js';
import { knownAs, nameOf } from '../../machine/knowledge.js';
import { answers, kindOf, type Overwrite, playWith } from '../../machine/opponent.js';
import { formulasOf } from '../../machine/path.js';
import { fresh, IllegalMove, type ValueChooser } from '../../machine/symval.js';
import type { Named, Value } from '../../machine/value.js';
import { namesIn } from '../../machine/value.js';
import { satisfy } from '../../solver/satisfy.js';
import { confirm, type Witness } from '../report/counterexample.js';
import type { AnalysisServices } from '../services.js';
import { type ConcolicState, runTrial, type Trial } from './trial.js';

/** A position in an edited attack. Leaving out a move renumbers all that the later ones make. */
interface EditedState extends ConcolicState {
  /** For each method and cell of the original, by its name there, the one that takes its place. */
  readonly counterparts: PersistentMap<string, string>;
}

/** One of O's moves in the original, by its position in the trace, and where the edited attack makes it. */
interface Turn {
  readonly move: number;
  readonly from: EditedState;
}

export interface PlayedAttack {
  readonly turns: readonly Turn[];
  readonly witness: Witness;
}

/** Plays an attack again with some of O's moves left out. Each move that is left keeps its numbers. */
export class AttackEditor {
  private readonly moves: readonly Move[];

  constructor(
    private readonly witness: Witness,
    private readonly assertion: Term,
    private readonly services: AnalysisServices,
    private stepsLeft: number,
  ) {
    this.moves = toArray(witness.configuration.trace);
  }

  get isSpent(): boolean {
    return this.stepsLeft <= 0;
  }

  /** The attack as it is, taken apart into turns. */
  original(): PlayedAttack | undefined {
    const configuration = initialConfiguration(this.witness.configuration.build.program);
    const start: EditedState = { configuration, model: PersistentMap(), counterparts: PersistentMap() };
    const ofO = this.moves.flatMap(({ player }, at) => (player === 'O' ? [at] : []));
    const played = this.play([], start, ofO, this.moves.length);
    return (
      played &&
      (lengthOf(played.witness.configuration.trace) < this.moves.length ? played : { ...played, witness: this.witness })
    );
  }

  /** Undefined unless the assertion still fails, and in fewer moves. `omitted` are positions among the turns, in order. */
  without({ turns, witness }: PlayedAttack, omitted: readonly number[]): PlayedAttack | undefined {
    const [first = 0] = omitted;
    const gone = new Set(omitted);
    const rest = turns.filter((_, at) => at > first && !gone.has(at)).map(({ move }) => move);
    const { from } = turns[first] as Turn;
    return this.play(turns.slice(0, first), from, rest, lengthOf(witness.configuration.trace) - 1);
  }

  private play(
    before: readonly Turn[],
    start: EditedState,
    rest: readonly number[],
    mostMoves: number,
  ): PlayedAttack | undefined {
    const turns = [...before];
    let from = start;
    let lastTrial: Trial | undefined;
    for (const move of rest) {
      this.services.checkTime();
      this.stepsLeft--;
      // A move that has lost its method, or the question that it answered, goes as well.
      const moved = this.makeMove(from, this.moves[move] as Move);
      if (!moved) continue;
      turns.push({ move, from });
      lastTrial = runTrial(moved, Math.min(this.stepsLeft, 2 * this.witness.configuration.steps), new Map());
      this.stepsLeft -= lastTrial.steps + 1;
      if (lastTrial.outcome.kind !== 'opponent') break;
      from = { ...lastTrial.end, counterparts: this.paired(from.counterparts, move, lastTrial.end.configuration) };
    }
    const witness = lastTrial && this.failureOf(this.checked(lastTrial));
    return witness && lengthOf(witness.configuration.trace) <= mostMoves ? { turns, witness } : undefined;
  }

  /** If the original ends in the check of an invariant, so does the edited attack, with the same numbers. */
  private checked(last: Trial): Trial {
    const check = checkIn(this.witness.configuration);
    if (!check || !invariantsDue(last.end.configuration).includes(check.choice.invariant)) return last;
    const supplier = new Supplier(last.end, this.witness.model, () => undefined);
    const { configuration } = startCheck(last.end.configuration, check.choice.invariant, supplier.like(check.argument));
    const trial = runTrial({ configuration, model: supplier.model }, this.stepsLeft, new Map());
    this.stepsLeft -= trial.steps;
    return trial;
  }

  private makeMove(from: EditedState, { kind, method, value, store }: Move): ConcolicState | undefined {
    const { configuration, counterparts } = from;
    const counterpart = (named: Named): string | undefined => {
      const name = nameOf(named, this.witness.configuration);
      return counterparts.get(name) ?? (named.id < 0 ? name : undefined);
    };
    const known = kind === 'call' ? counterpart(method) : undefined;
    const target = known === undefined ? undefined : knownAs(known, configuration);
    const opening =
      target?.kind === 'closure' ? target : answers(configuration).find((answer) => kindOf(answer) === kind);
    if (!opening) return undefined;
    const supplier = new Supplier(from, this.witness.model, counterpart);
    try {
      const contentOf: Overwrite = (cell, at) =>
        supplier.like(store.find(([old]) => supplier.nameFor(old, at) === nameOf(cell, at))?.[1]);
      const played = playWith(configuration, opening, supplier.like(value), contentOf);
      return { configuration: played.configuration, model: supplier.model };
    } catch (thrown) {
      if (thrown instanceof IllegalMove) return undefined;
      throw thrown;
    }
  }

  /** What a move and its reply carry takes the place of what they carried in the original, in order. */
  private paired(known: EditedState['counterparts'], move: number, at: Configuration): EditedState['counterparts'] {
    const now = toArray(at.trace, lengthOf(at.trace) - 2);
    let counterparts = known;
    now.forEach((edited, offset) => {
      const original = this.moves[move + offset];
      const carried = namesCarried(edited);
      (original ? namesCarried(original) : []).forEach((named, place) => {
        const name = nameOf(named, this.witness.configuration);
        const other = carried[place];
        if (other && !counterparts.has(name)) counterparts = counterparts.set(name, nameOf(other, at));
      });
    });
    return counterparts;
  }

  /** With fewer moves the old numbers may just pass the assertion, where others would fail it. */
  private failureOf({ end, outcome, forks }: Trial): Witness | undefined {
    const model = new Map(end.model);
    if (outcome.kind === 'fails' && outcome.term === this.assertion) return this.confirmed(end.configuration, model);
    const failing = forks.find(([{ term }]) => term === this.assertion)?.[0].no.configuration;
    if (!failing) return undefined;
    const formulas = formulasOf(failing);
    this.stepsLeft -= formulas.length;
    const answer = satisfy(this.services.solver, formulas, model);
    return answer.status === 'sat' ? this.confirmed(failing, answer.model) : undefined;
  }

  private confirmed(end: Configuration, model: Model): Witness | undefined {
    this.stepsLeft -= end.steps;
    return confirm(end, this.assertion, model);
  }
}

function namesCarried({ value, store }: Move): Named[] {
  return [value, ...store.map(([, content]) => content)].flatMap(namesIn);
}

/** Supplies the values of one move after those of the original: fresh symbols with its numbers, and the same names. */
class Supplier {
  model: ConcolicState['model'];
  /** The ids of the methods and cells that this very move makes, by those of the original's. */
  private readonly made = new Map<number, number>();

  constructor(
    from: ConcolicState,
    private readonly numbers: Model,
    private readonly counterpart: (named: Named) => string | undefined,
  ) {
    this.model = from.model;
  }

  nameFor(named: Named, at: Configuration): string | undefined {
    const id = this.made.get(named.id);
    return id === undefined ? this.counterpart(named) : at.known.names.get(id);
  }

  like(value: Value | undefined): ValueChooser {
    if (!value) return fresh;
    switch (value.kind) {
      case 'unit':
      case 'map':
        return fresh;
      case 'list':
        return { kind: 'list', items: value.items.map((item) => this.like(item)) };
      case 'pair':
        return { kind: 'pair', left: this.like(value.left), right: this.like(value.right) };
      case 'int':
        return (type, at) => {
          if (type.kind === 'int') this.model = this.model.set(inputName(at.symbols + 1), valueIn(this.numbers, value));
          return fresh;
        };
      case 'closure':
      case 'abstract':
      case 'cell':
        return (_, at) => {
          const name = this.nameFor(value, at);
          if (name === undefined) this.made.set(value.id, at.made + 1);
          return name === undefined ? fresh : { kind: 'known', name };
        };
      default:
        return unreachable(value);
    }
  }
}
