// The place at which an expression is evaluated: its contract, its message and its variables.

import { asSymbol } from '../../../arithmetic/integer.js';
import { toArray } from '../../../core/chain.js';
import type { Binder } from '../../../core/term.js';
import type { Scope as Place } from '../../../front-end/front-end.js';
import { lookUp } from '../../../machine/environment.js';
import { integersOf } from '../../../machine/maps.js';
import { accountNamed, accounts, defaultSender, kindAt, ownAddress } from '../../addresses.js';
import { asInteger } from '../../data/tuples.js';
import { type Code, int, type Local, local, part, read } from '../../lower/code.js';
import type { Unit } from '../../lower/lowering.js';
import type { Operand } from '../../lower/operand.js';
import type { LoweredContract } from '../../lower/program.js';
import { type Context, newScope, noContext, type Scope } from '../../lower/scope.js';
import type { SyntaxNode } from '../../syntax.js';
import { uint256 } from '../../types.js';
import { type SourceMap, sourceMapOf } from '../source-map.js';
import { typeOfSymbol } from '../symbols.js';
import { isInScope } from '../variables.js';
import { membersOf, topLevelOf } from './names.js';

/** The field of O's call that has each member of `msg`. */
const fieldNames: Partial<Record<keyof Context, string>> = { sender: 'sender', value: 'value' };

export class Site {
  readonly model: LoweredContract;
  readonly scope: Scope;
  /** The variables that the code uses. */
  readonly outer = new Map<Local, Binder>();
  private readonly map: SourceMap;

  /** With `isLoose`, a truth value is a number too, as in the formulas that a saved trace has. */
  constructor(
    private readonly place: Place,
    readonly isLoose: boolean,
  ) {
    this.map = sourceMapOf(place.program);
    this.model = this.map.model;
    const { lowering, contracts } = this.model;
    const binder = place.binders.findLast(({ name }) => name === 'this');
    const self = binder && place.at ? asInteger(lookUp(place.at.environment, binder)).constant : ownAddress;
    const context: Context = {
      self: int(self),
      sender: this.fromMessage('sender') ?? int(defaultSender),
      value: this.fromMessage('value') ?? noContext.value,
      sig: this.fromMessage('sig') ?? noContext.sig,
      data: this.fromMessage('data') ?? noContext.data,
    };
    this.scope = { ...newScope(lowering, lowering.units()[kindAt(self, contracts.length) ?? 0] as Unit), context };
  }

  /** A member that no code reads is not handed on, but the function that O called has it in O's move. */
  fromMessage(member: keyof Context): Code | undefined {
    const { binders } = this.place;
    const kept = binders.findLast(({ name }) => name === `msg.${member}`);
    if (kept) return this.use(kept);
    const [move] = binders;
    const index = move?.parts?.lastIndexOf(fieldNames[member] ?? '') ?? -1;
    return move?.parts && index >= 0 ? part(this.use(move), index, move.parts.length) : undefined;
  }

  /** A variable or a symbol. With `isAnywhere` it may be a function's, while the place is in its modifier. */
  variable(name: string, isAnywhere: boolean): Operand | undefined {
    const { binders, symbols, at } = this.place;
    const isSeen = (binder: Binder): boolean =>
      this.model.holdings.has(binder) && (isAnywhere || !at?.term || isInScope(binder, at.term, this.map));
    const binder = binders.findLast((each) => each.name === name && (symbols.has(each) || isSeen(each)));
    if (!binder) return undefined;
    const holding = this.model.holdings.get(binder);
    const code = this.use(binder);
    if (holding) return { type: holding.type, code: holding.isInCell ? this.scope.builder.bind(read(code)) : code };
    const symbol = at && asSymbol(asInteger(lookUp(at.environment, binder)));
    return { type: (symbol && typeOfSymbol(symbol, at.configuration, this.model)) || uint256, code };
  }

  get variableNames(): string[] {
    return this.place.binders.filter((binder) => this.model.holdings.has(binder)).map(({ name }) => name);
  }

  /** The declarations with this name, from the nearest place that has any, and the scope in which they run. */
  declarations(name: string): [SyntaxNode[], Scope] {
    const { model, scope, place } = this;
    const callable = place.at?.term && this.map.callableAround(place.at.term);
    const owner = callable && model.syntax.ownerOf(callable);
    const inText = owner ? membersOf(owner, model) : [];
    const runs =
      owner?.contractKind === 'library' || scope.unit.contract.linearizedBaseContracts.includes(owner?.id ?? -1);
    const near = [...(runs ? inText : []), ...membersOf(scope.unit.contract, model), ...topLevelOf(model)];
    const found = near.filter((node) => node.name === name);
    if (found.length > 0) return [found, scope];
    return [membersOf(model.contract, model).filter((node) => node.name === name), this.scopeOf(0, noContext.self)];
  }

  /** For the code and the variables of the contract at `self`, as if the one that is running had called it. */
  scopeOf(kind: number, self: Code): Scope {
    const { scope } = this;
    return {
      ...scope,
      unit: scope.lowering.units()[kind] as Unit,
      context: { ...noContext, self, sender: scope.context.self },
    };
  }

  /** Any word could name an account, so a slip of the hand would be one. Only the usual names and the play's are. */
  account(name: string): bigint | undefined {
    const account = accountNamed(name);
    const moves = toArray(this.place.at?.configuration.trace);
    const isPlayed = moves.some(({ value }) => integersOf(value).some(({ constant }) => constant === account));
    return accounts.includes(name) || isPlayed ? account : undefined;
  }

  private use(binder: Binder): Local {
    const variable = local(binder.name);
    this.outer.set(variable, binder);
    return variable;
  }
}
