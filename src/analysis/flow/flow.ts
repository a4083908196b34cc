import { type Features, featuresOf, isRevert } from '../../core/features.js';
import type { Sort } from '../../core/primitives.js';
import { binaryPrimitives, unaryPrimitives } from '../../core/primitives.js';
import type { Module } from '../../core/program.js';
import { type Recursion, recurse } from '../../core/recursion.js';
import { addTo } from '../../core/table.js';
import {
  type Binary,
  type Binder,
  type Declaration,
  type Foreign,
  isAssertion,
  type Lambda,
  type Term,
  type Unary,
} from '../../core/term.js';
import { intType } from '../../core/type.js';
import { unreachable } from '../../core/unreachable.js';
import { anyInteger, anyUnit, Boundary, type Disclosure } from './boundary.js';
import { CollectionFlow } from './collections.js';
import { type AbstractCell, type AbstractValue, Code, closureOf, FlowNode, Propagation } from './graph.js';
import { Helpers } from './helpers.js';

/** Which values may be where, in any play of a library: a 0-CFA with O on the outside. */
export interface Flow {
  readonly codes: ReadonlyMap<Lambda, Code>;
  /** Those, and the copies of helpers. */
  readonly allCodes: readonly Code[];
  readonly entries: readonly Code[];
  /** The places of each variable, and of each left operand, which a frame holds while the right one runs. */
  readonly places: ReadonlyMap<Binder | Term, readonly FlowNode[]>;
  /** The places of each `assert`'s condition, and the one place of all integer literals. */
  readonly asserted: ReadonlyMap<Term, readonly FlowNode[]>;
  readonly literals: FlowNode;
  /** The address of each global reference, by the place of its contents. */
  readonly addresses: ReadonlyMap<FlowNode, number>;
  readonly exits: ReadonlyMap<AbstractValue, readonly Disclosure[]>;
  readonly features: Features;
  /** The entries that may call back, and then undo what O did there. */
  readonly undoers: readonly Code[];
  readonly calls: readonly { readonly term: Term; readonly code: Code; readonly callee: FlowNode }[];
  /** The calls that may be of a method of O's. */
  readonly callsOut: readonly { readonly term: Term; readonly code: Code }[];
}

export function analyseFlow(library: Module, handsBack: boolean): Flow {
  return new FlowAnalysis(handsBack).run(library);
}

class FlowAnalysis {
  private readonly graph = new Propagation();
  private readonly boundary: Boundary;
  private readonly codes = new Map<Lambda, Code>();
  private readonly copies: Code[] = [];
  private readonly helpers = new Helpers();
  private readonly places = new Map<Binder | Term, FlowNode[]>();
  private readonly asserted = new Map<Term, FlowNode[]>();
  private readonly globals = new Map<Declaration, FlowNode>();
  private readonly addresses = new Map<FlowNode, number>();
  private readonly anInteger = this.graph.add(new FlowNode(), anyInteger);
  /** Every value that is thrown, wherever it is caught. */
  private readonly thrown = new FlowNode();
  private readonly collections = new CollectionFlow(this.graph);
  private readonly aUnit = this.graph.add(new FlowNode(), anyUnit);
  /** What to ask of each term's operands once their shapes are known. */
  private readonly demands: {
    term: Term;
    code: Code;
    operands: FlowNode[];
    takes: readonly Sort[];
  }[] = [];

  private readonly calls: { term: Term; code: Code; callee: FlowNode; argument: FlowNode }[] = [];

  constructor(handsBack: boolean) {
    this.boundary = new Boundary(this.graph, handsBack);
  }

  run(library: Module): Flow {
    const { declarations } = library;
    for (const declaration of declarations) this.globals.set(declaration, this.holding(this.declare(declaration)));
    for (const declaration of declarations) this.define(declaration);
    this.graph.finish();
    this.findTermsThatMayGetStuck();
    this.collections.findTermsThatMayGetStuck();
    this.findMovesThatMayGetStuck(declarations);
    const { codes, places, addresses } = this;
    const entries = [...codes.values()].filter(({ isEntry }) => isEntry);
    const allCodes = [...codes.values(), ...this.copies];
    const declared = featuresOf(library);
    const features = { ...declared, comparesMethods: declared.comparesMethods || this.mayCompareMethods() };
    return {
      codes,
      allCodes,
      features,
      undoers: undoersAmong(allCodes, features),
      calls: this.calls,
      callsOut: this.calls.filter(({ callee }) => [...callee.shapes].some(({ kind }) => kind === 'abstract')),
      entries,
      places,
      asserted: this.asserted,
      literals: this.anInteger,
      addresses,
      exits: this.boundary.exits(),
    };
  }

  private holding(shape: AbstractValue, owner?: Code): FlowNode {
    return this.graph.add(new FlowNode(owner), shape);
  }

  private codeOf(lambda: Lambda): Code {
    const code = this.codes.get(lambda) ?? new Code(lambda);
    this.codes.set(lambda, code);
    return code;
  }

  private declare(declaration: Declaration): AbstractValue {
    switch (declaration.kind) {
      case 'import':
        return { kind: 'abstract', type: declaration.type, revertsWith: declaration.revertsWith };
      case 'method':
        return this.codeOf(declaration.lambda);
      case 'reference': {
        const content = new FlowNode();
        this.addresses.set(content, this.addresses.size);
        return { kind: 'cell', type: declaration.content, content };
      }
      default:
        return unreachable(declaration);
    }
  }

  private define(declaration: Declaration): void {
    if (declaration.kind === 'method') {
      const code = this.codeOf(declaration.lambda);
      recurse(this.lambda(declaration.lambda));
      code.isPublic = declaration.isPublic;
      code.isFirst = Boolean(declaration.isFirst);
      code.isView = Boolean((declaration.isView && !declaration.altersNestedCalls) || declaration.invariant);
      if (declaration.invariant) this.boundary.letCheck(code);
      else if (code.isPublic) this.boundary.learn(code);
    } else if (declaration.kind === 'reference') {
      const [cell] = this.placeOf(declaration).shapes;
      this.graph.connect(this.firstValue(declaration.initial), (cell as AbstractCell).content);
    }
  }

  /** No code owns these places, since they have their values before any runs. */
  private firstValue(term: Term): FlowNode {
    if (term.kind === 'fun') return recurse(this.lambda(term));
    if (term.kind === 'name' || term.kind === 'int' || term.kind === 'unit') return this.atom(term);
    if (term.kind === 'unary') return this.collections.filled(term, this.firstValue(term.operand));
    if (term.kind === 'nil' || (term.kind === 'binary' && term.operator === 'append')) return this.firstList(term);
    if (term.kind !== 'binary') throw new Error('a first value takes a step to evaluate');
    return this.holding({ kind: 'pair', left: this.firstValue(term.left), right: this.firstValue(term.right) });
  }

  private firstList(written: Term): FlowNode {
    const items = new FlowNode();
    for (let rest = written; rest.kind === 'binary'; rest = rest.left)
      this.graph.connect(this.firstValue(rest.right), items);
    return this.holding({ kind: 'list', items });
  }

  private placeOf(binding: Binder | Declaration | undefined): FlowNode {
    const place = binding && (binding.kind === 'local' ? this.places.get(binding)?.at(-1) : this.globals.get(binding));
    if (!place) throw new Error('a name was not resolved');
    return place;
  }

  private atom(term: Extract<Term, { kind: 'name' | 'int' | 'unit' }>): FlowNode {
    if (term.kind === 'name') return this.placeOf(term.binding);
    return term.kind === 'int' ? this.anInteger : this.aUnit;
  }

  private *lambda(lambda: Lambda, code = this.codeOf(lambda)): Recursion<FlowNode> {
    const place = this.holding(code);
    addTo(this.places, lambda.parameter, code.parameter);
    if (lambda.self) addTo(this.places, lambda.self, place);
    this.graph.connect(yield this.visit(lambda.body, code), code.result);
    return place;
  }

  private *visit(term: Term, code: Code): Recursion<FlowNode> {
    if (isAssertion(term)) code.assertions.push(term);
    switch (term.kind) {
      case 'fun':
        return yield this.lambda(term);
      case 'letrec':
        yield this.lambda(term.lambda);
        return yield this.visit(term.body, code);
      case 'let': {
        const bound = yield this.visit(term.bound, code);
        if (term.binder) addTo(this.places, term.binder, bound);
        return yield this.visit(term.body, code);
      }
      case 'if': {
        const condition = yield this.visit(term.condition, code);
        const result = new FlowNode(code);
        code.decisive.push(condition);
        this.demands.push({ term, code, operands: [condition], takes: ['int'] });
        for (const side of [term.yes, term.no]) this.graph.connect(yield this.visit(side, code), result);
        return result;
      }
      case 'nil':
        return this.holding({ kind: 'list', items: new FlowNode(code) }, code);
      case 'loop':
        yield this.visit(term.round, code);
        return this.aUnit;
      case 'try': {
        const result = new FlowNode(code);
        this.graph.connect(yield this.visit(term.body, code), result);
        if (term.binder) addTo(this.places, term.binder, this.thrown);
        const handled = yield this.visit(term.handler, code);
        if (!term.isFinally) this.graph.connect(handled, result);
        return result;
      }
      case 'unary':
        return this.unary(term, yield this.visit(term.operand, code), code);
      case 'binary': {
        const helper = this.helpers.take(term);
        const left = yield helper ? this.copy(helper) : this.visit(term.left, code);
        return this.binary(term, left, yield this.visit(term.right, code), code);
      }
      case 'name':
      case 'int':
      case 'unit':
        return this.atom(term);
      default:
        return unreachable(term);
    }
  }

  private *copy(helper: Lambda): Recursion<FlowNode> {
    const code = new Code(helper);
    this.copies.push(code);
    return yield this.lambda(helper, code);
  }

  private unary(term: Unary, operand: FlowNode, code: Code): FlowNode {
    const { role, takes } = unaryPrimitives[term.operator];
    this.demands.push({ term, code, operands: [operand], takes: [takes] });
    switch (role) {
      case 'allocate': {
        const content = new FlowNode(code);
        this.graph.connect(operand, content);
        return this.holding({ kind: 'cell', type: term.content ?? intType, content }, code);
      }
      case 'read':
        return this.opened(operand, code, (shape) => (shape.kind === 'cell' ? shape.content : undefined));
      case 'project': {
        const side = term.operator === 'fst' ? 'left' : 'right';
        return this.opened(operand, code, (shape) => (shape.kind === 'pair' ? shape[side] : undefined));
      }
      case 'assert':
      case 'assume':
        if (role === 'assert') addTo(this.asserted, term, operand);
        code.decisive.push(operand);
        return this.aUnit;
      case 'calculate':
        return this.calculated([operand], code);
      case 'foreign':
        return this.foreign(term, operand, code);
      case 'raise': {
        code.reverts ||= isRevert(term);
        // A place of the code's own, so that the value counts only where the code does.
        const raised = new FlowNode(code);
        this.graph.connect(operand, raised);
        this.graph.connect(raised, this.thrown);
        return new FlowNode(code);
      }
      case 'collect':
        if (term.operator === 'sum') this.collections.noteSum(term, operand, code);
        return term.operator === 'map'
          ? this.collections.filled(term, operand, code)
          : this.calculated([operand], code);
      default:
        return unreachable(role);
    }
  }

  private foreign(term: Unary, operand: FlowNode, code: Code): FlowNode {
    const { result, isTotal, unsupported } = term.foreign as Foreign;
    const inputs = this.collections.whole(operand);
    if (!isTotal) code.decisive.push(inputs);
    if (unsupported) code.doubt(term, []);
    // What O supplies at a type has just the shapes that any value of that type has.
    const place = new FlowNode(code);
    place.sources.push(inputs);
    this.graph.copy(this.boundary.supplied(result), place);
    return place;
  }

  private binary(term: Binary, left: FlowNode, right: FlowNode, code: Code): FlowNode {
    const { role, takes } = binaryPrimitives[term.operator];
    addTo(this.places, term.left, left);
    this.demands.push({ term, code, operands: [left, right], takes });
    switch (role) {
      case 'pair':
        return this.holding({ kind: 'pair', left, right }, code);
      case 'call':
        code.decisive.push(left);
        this.calls.push({ term, code, callee: left, argument: right });
        return this.opened(left, code, (method) => this.call(method, right, code));
      case 'write':
        this.graph.watch(left, (cell) => cell.kind === 'cell' && this.write(cell, left, right, code, term));
        return this.aUnit;
      case 'write item':
        // Which case applies, and whether it fails, depends on the keys and on what the cell holds.
        code.decisive.push(
          ...this.collections.writeItem(term, left, right, code, (cell, value) =>
            this.write(cell, left, value, code, term),
          ),
        );
        return this.aUnit;
      case 'collect':
        if (term.operator !== 'append' && term.operator !== '++' && term.operator !== 'update')
          code.decisive.push(left, this.collections.whole(right));
        return this.collections.binary(term, left, right, code);
      case 'divide':
        if (isAssertion(term)) code.decisive.push(right);
        return this.calculated([left, right], code);
      case 'calculate':
      case 'order':
      case 'equate':
        return this.calculated([left, right], code);
      default:
        return unreachable(role);
    }
  }

  /** A place that gets, for each shape of `operand`, what `open` finds behind it. */
  private opened(operand: FlowNode, code: Code, open: (shape: AbstractValue) => FlowNode | undefined): FlowNode {
    const result = new FlowNode(code);
    result.sources.push(operand);
    this.graph.watch(operand, (shape) => {
      const inside = open(shape);
      if (inside) this.graph.connect(inside, result);
    });
    return result;
  }

  private calculated(operands: readonly FlowNode[], code: Code): FlowNode {
    const result = this.holding(anyInteger, code);
    result.sources.push(...operands);
    return result;
  }

  private call(method: AbstractValue, argument: FlowNode, code: Code): FlowNode | undefined {
    if (method.kind === 'abstract') {
      code.callsBack = true;
      if (method.revertsWith) {
        code.reverts = true;
        this.graph.connect(this.boundary.supplied(method.revertsWith), this.thrown);
      }
      this.boundary.carry(argument, { code, move: 'call' });
      return this.boundary.supplied(method.type.result);
    }
    if (method.kind !== 'closure') return undefined;
    code.callees.add(method);
    method.callers.add(code);
    // A place of the caller's own, so that the argument counts only where the caller does.
    const passed = new FlowNode(code);
    this.graph.connect(argument, passed);
    this.graph.connect(passed, method.parameter);
    return method.result;
  }

  private write({ content }: AbstractCell, cell: FlowNode, value: FlowNode, by: Code, { isAmbient }: Binary): void {
    content.writes ??= [];
    content.writes.push({ by, cell, value, isAmbient });
    this.graph.copy(value, content);
  }

  /** No map crosses to O, and no invariant calls O. */
  private findMovesThatMayGetStuck(declarations: readonly Declaration[]): void {
    const invariants = declarations.flatMap((each) =>
      each.kind === 'method' && each.invariant ? this.codeOf(each.lambda) : [],
    );
    const checking = closureOf(invariants, ({ callees }) => callees);
    const carriesMap = (place: FlowNode): boolean => this.collections.hasMaps && this.boundary.carriesMap(place);
    for (const { term, code, callee, argument } of this.calls) {
      const isQuestion = [...callee.shapes].some(({ kind }) => kind === 'abstract');
      if (isQuestion && (checking.has(code) || carriesMap(argument))) code.doubt(term, [argument]);
    }
    for (const code of this.codes.values())
      if (code.isEntry && carriesMap(code.result)) code.doubt(code.lambda, [code.result]);
  }

  /** An ill-typed library can do so though its types deny it. */
  private mayCompareMethods(): boolean {
    const mayBeMethod = ({ shapes }: FlowNode): boolean => [...shapes].some(({ kind }) => sorts[kind] === 'method');
    return this.demands.some(({ term, operands }) => isEquation(term) && operands.every(mayBeMethod));
  }

  private findTermsThatMayGetStuck(): void {
    for (const { term, code, operands, takes } of this.demands) {
      if (operands.every((operand, at) => isAlways(operand, takes[at]))) continue;
      const areAll = (sort: Sort): boolean => operands.every((operand) => isAlways(operand, sort));
      if (isEquation(term) && (areAll('cell') || areAll('method'))) continue;
      code.doubt(
        term,
        operands.filter((_, at) => takes[at] !== 'any'),
      );
    }
  }
}

function isEquation(term: Term): boolean {
  return term.kind === 'binary' && binaryPrimitives[term.operator].role === 'equate';
}

/** While any `try` is open, O can make any call revert that calls back. */
function undoersAmong(codes: readonly Code[], { hasTry, mayRevert }: Features): Code[] {
  if (!mayRevert) return [];
  const leadingTo = (wanted: (code: Code) => boolean): Set<Code> =>
    closureOf(codes.filter(wanted), ({ callers }) => callers);
  const reverting = leadingTo(({ reverts }) => reverts);
  return [...leadingTo(({ callsBack }) => callsBack)].filter((code) => code.isEntry && (hasTry || reverting.has(code)));
}

const sorts: Readonly<Record<AbstractValue['kind'], Sort | undefined>> = {
  int: 'int',
  unit: undefined,
  pair: 'pair',
  list: 'list',
  map: 'map',
  cell: 'cell',
  closure: 'method',
  abstract: 'method',
};

function isAlways({ shapes }: FlowNode, wanted: Sort | undefined): boolean {
  const fits = (sort: Sort | undefined): boolean =>
    sort === wanted || (wanted === 'collection' && (sort === 'list' || sort === 'map'));
  return wanted === 'any' || [...shapes].every(({ kind }) => fits(sorts[kind]));
}
