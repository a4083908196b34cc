// The public methods of the game: O's ways in, and the invariants.

import type { ContractDefinition, FunctionDefinition, VariableDeclaration } from 'solidity-ast';
import type { Span } from '../../core/source.js';
import { methodType } from '../../core/type.js';
import { createdAddress } from '../addresses.js';
import { encoder } from '../data/abi.js';
import { leadingBytes } from '../data/bytes.js';
import { commit, takeAsEqual } from '../data/effects.js';
import type { Exposed } from '../interface.js';
import { exposedBy } from '../interface.js';
import type { Entry, Field } from '../model.js';
import { constructorOf, nodesIn, type SyntaxNode, selectorIn, withoutParentheses } from '../syntax.js';
import type { SolidityType } from '../types.js';
import { address, boolean, bytesInMemory } from '../types.js';
import { amountType, contractAt, receiveEther, takeAsSender } from './accounts.js';
import { guarded } from './assertions.js';
import type { Code, Global, Method } from './code.js';
import {
  all,
  first,
  foreign,
  given,
  int,
  local,
  named,
  no,
  not,
  noValue,
  op,
  read,
  some,
  tuple,
  unary,
  write,
  yes,
} from './code.js';
import { construct, constructorParameters } from './construct.js';
import { refuseEther, runExposed, typesIn } from './dispatch.js';
import { allFromWire, allOnWire } from './encoding.js';
import { argumentFields, field, Received, typeOfFields } from './fields.js';
import { runFunction } from './functions.js';
import { computed } from './literals.js';
import type { Lowering, Unit } from './lowering.js';
import { withContext } from './methods.js';
import { keepsMutability } from './mutability.js';
import type { Operand } from './operand.js';
import { maySendMessage } from './reach.js';
import type { Context, Scope } from './scope.js';
import { newScope, noContext } from './scope.js';
import { existenceGlobal, isUnrestricted, livePlace, ownGlobal } from './state.js';
import { beginCall, endCall, transactionFields } from './transactions.js';

const sender = field('sender', address);

function etherField(mutability: string): Field {
  return { ...field('ether', amountType, 'value'), isNeedless: mutability !== 'payable' };
}

type Build = (scope: Scope, received: Received) => Code;

/** If no move can carry its values, O gets a way in that carries none, and is out of scope. */
function addEntry(
  lowering: Lowering,
  unit: Unit,
  entry: Entry,
  details: Omit<Method, 'kind' | 'name'>,
  node: SyntaxNode,
  build: Build,
): void {
  try {
    typeOfFields([...entry.fields, ...entry.results]);
  } catch (thrown) {
    const refuse = (): never => {
      throw thrown;
    };
    const refused: Build = (scope) => {
      // Reading it brings the call that enables this one into its slice.
      if (details.enabledBy) scope.builder.run(given(read(named(details.enabledBy))));
      return guarded(scope, node, refuse) ?? noValue;
    };
    addMethod(lowering, unit, { ...entry, fields: [], results: [] }, details, refused);
    return;
  }
  addMethod(lowering, unit, entry, details, build);
}

/** `build` gives the results. It gets a scope in which O's call has begun. */
function addMethod(
  lowering: Lowering,
  unit: Unit,
  entry: Entry,
  details: Omit<Method, 'kind' | 'name'>,
  build: Build,
): void {
  const { fields, results, name, selector } = entry;
  const wish = unit.kind === 0 ? name : `${unit.contract.name}.${name}`;
  const method: Global = lowering.method(`${entry.form} ${unit.kind} ${selector ?? name}`, wish, details, () => {
    const scope = newScope(lowering, unit);
    const { builder } = scope;
    const parameter = local('move', { parts: fields.map((each) => each.name) });
    const body = builder.from(details.span, () =>
      builder.nested(() => build(scope, new Received(scope, fields, parameter))),
    );
    const type = methodType(typeOfFields(fields), typeOfFields(results));
    return { kind: 'fun', parameter, type, body, label: method.name, isFree: entry.form === 'constructor' };
  });
  lowering.entries.set(method.name, entry);
}

/** Gives the scope of the code that O has called. */
function arrive(scope: Scope, received: Received, context: Partial<Context> = {}): Scope {
  const { builder } = scope;
  const from = received.get('sender') as Code;
  const value = received.get('ether') ?? no;
  takeAsSender(scope, from);
  builder.run(given(some([isUnrestricted(scope), not(value)])));
  beginCall(scope, received);
  return withContext(scope, { ...noContext, sender: from, value, ...context });
}

function takeEther(scope: Scope, mutability: string): void {
  const { unit, context } = scope;
  refuseEther(scope, mutability, context.value);
  if (mutability === 'payable') receiveEther(scope, unit.kind, context.self, context.value);
}

export function addConstructor(lowering: Lowering, unit: Unit): void {
  const { project } = lowering;
  const { deploy } = project.added;
  const definition = constructorOf(unit.contract);
  const mutability = definition?.stateMutability ?? 'nonpayable';
  const parameters = constructorParameters(project, unit.contract);
  const fields = [
    ...argumentFields(parameters, 'argument'),
    sender,
    etherField(mutability),
    ...transactionFields(lowering, true),
  ];
  const undeployed = ownGlobal(lowering, 'undeployed', boolean, yes);
  const details = {
    span: nameSpan(lowering, definition ?? unit.contract),
    isPublic: true,
    isFirst: true,
    enabledBy: undeployed,
  };
  addEntry(
    lowering,
    unit,
    { form: 'constructor', name: 'constructor', kind: 0, fields, results: [] },
    details,
    unit.contract,
    (outside, received) => {
      const { builder } = outside;
      // A constructor that reverts leaves nothing, so a second try would only repeat the game.
      builder.run(given(read(named(undeployed))));
      builder.run(write(named(undeployed), no));
      builder.run(foreign(commit));
      const scope = { ...arrive(outside, received), runsOnce: true };
      takeEther(scope, mutability);
      const values = received.all('argument');
      guarded(scope, unit.contract, () => {
        const types = typesIn(parameters);
        construct(
          scope,
          allFromWire(scope, tuple(deploy ? takeAsDeployed(scope, deploy, values, types) : values), types),
        );
      });
      endCall(scope);
      return noValue;
    },
  );
}

/** O's arguments stay part of its move, so that a trace shows them. But only those of `--deploy` go on. */
function takeAsDeployed(
  scope: Scope,
  deploy: FunctionDefinition,
  values: readonly Code[],
  types: readonly SolidityType[],
): Code[] {
  const fixed = allOnWire(scope, runFunction(scope, deploy, []), types);
  scope.builder.run(foreign(takeAsEqual, tuple(values), tuple(fixed)));
  return fixed;
}

function nameSpan(lowering: Lowering, node: FunctionDefinition | VariableDeclaration | ContractDefinition): Span {
  if (node.name && node.nameLocation) return lowering.span({ src: node.nameLocation });
  const span = lowering.span(node);
  return { ...span, end: span.start + ('kind' in node ? node.kind.length : 0) };
}

export function addFunction(lowering: Lowering, unit: Unit, exposed: Exposed): void {
  const { form, name, selector, parameters, returns, mutability, definition } = exposed;
  const readsData =
    lowering.has('msg.data') || (form === 'fallback' && (lowering.has('msg.sig') || parameters.length > 0));
  const fields = [
    ...(form === 'function' ? argumentFields(parameters, 'argument') : []),
    ...(readsData && form !== 'receive' ? [field(form === 'function' ? 'extra' : 'data', bytesInMemory)] : []),
    sender,
    etherField(mutability),
    ...(unit.kind > 0 ? [field('target', address)] : []),
    ...transactionFields(lowering, false),
  ];
  const results =
    form === 'function' ? argumentFields(returns, 'result') : returns.map(({ type }) => field('data', type));
  const isView = (mutability === 'view' || mutability === 'pure') && keepsMutability(lowering, definition);
  const details = {
    span: nameSpan(lowering, definition),
    isPublic: true,
    isView,
    // Inside a view's call to O a write fails, and a contract that catches that goes on as it never could outside.
    altersNestedCalls: isView && lowering.catchesItself && maySendMessage(lowering, definition),
    enabledBy: existenceGlobal(lowering, unit.kind),
  };
  const build = (outside: Scope, received: Received): Code => {
    const self = calledContract(outside, received);
    const scope = arrive(outside, received, { self, ...calldataOf(outside, exposed, received) });
    takeEther(scope, mutability);
    for (const { definition: assumption } of lowering.project.added.assumptions)
      scope.builder.run(given(holds(scope, assumption)));
    const values = form === 'function' ? received.all('argument') : received.all('data');
    const result = scope.builder.bind(guarded(scope, definition, () => runExposed(scope, exposed, values)) ?? noValue);
    endCall(scope);
    return result;
  };
  addEntry(lowering, unit, { form, name, kind: unit.kind, selector, fields, results }, details, definition, build);
}

function calledContract(scope: Scope, received: Received): Code {
  const { builder, lowering, unit } = scope;
  const target = received.get('target');
  const beforeFirst = int(createdAddress(unit.kind, 0n));
  const last = op(beforeFirst, '+', read(named(existenceGlobal(lowering, unit.kind))));
  if (target) builder.run(given(all([op(target, '>', beforeFirst), op(target, '<=', last)])));
  const self = contractAt(scope, unit.kind, target ?? no);
  builder.run(given(livePlace(lowering, unit.kind, self).read));
  return self;
}

function calldataOf(scope: Scope, { form, selector, parameters }: Exposed, received: Received): Partial<Context> {
  const { builder, lowering, unit } = scope;
  const extra = received.get('extra');
  if (form === 'function') {
    const sig = int(selector ?? 0n);
    if (!extra) return { sig };
    const call = computed(builder, encoder(typesIn(parameters), 'selector'), sig, ...received.all('argument'));
    return { sig, data: computed(builder, encoder([bytesInMemory, bytesInMemory], 'packed'), call, extra) };
  }
  const data = received.get('data');
  if (!data) return {};
  const sig = computed(builder, leadingBytes, data, int(4));
  const isTaken = ({ form: other, selector: taken }: Exposed): Code => {
    if (other !== 'function') return other === 'receive' ? not(first(data)) : no;
    return all([op(first(data), '>=', int(4)), op(sig, '==', int(taken ?? 0n))]);
  };
  builder.run(given(not(some(exposedBy(lowering.project, unit.contract).map(isTaken)))));
  return { sig, data };
}

/** Runs a function of the deployed contract that takes nothing and gives a `bool`. */
function holds(outer: Scope, definition: FunctionDefinition): Code {
  const unit = outer.lowering.units(true)[0] as Unit;
  const scope = { ...outer, unit, context: { ...outer.context, self: noContext.self } };
  return (runFunction(scope, definition, [])[0] as Operand).code;
}

/** `text` is given for an `--invariant`. */
export function addInvariant(lowering: Lowering, definition: FunctionDefinition, text?: string): void {
  const unit = lowering.units(true)[0] as Unit;
  const fields = [sender, ...transactionFields(lowering, false)];
  const form = text === undefined ? 'view invariant' : 'expression invariant';
  const entry: Entry = {
    form,
    name: text ?? definition.name,
    kind: 0,
    selector: selectorIn(definition),
    fields,
    results: [],
  };
  const returned = nodesIn(definition).find((node) => node.nodeType === 'Return')?.expression;
  const span =
    text !== undefined && returned ? lowering.span(withoutParentheses(returned)) : nameSpan(lowering, definition);
  addEntry(
    lowering,
    unit,
    entry,
    { span, invariant: 'between', enabledBy: existenceGlobal(lowering, 0) },
    definition,
    (outside, received) => {
      const { builder } = outside;
      builder.run(given(livePlace(lowering, 0, no).read));
      const scope = arrive(outside, received, {
        sig: int(entry.selector ?? 0n),
        data: tuple([int(4), int(entry.selector ?? 0n)]),
      });
      return unary(
        'assert',
        builder.nested(() => holds(scope, definition)),
      );
    },
  );
}
