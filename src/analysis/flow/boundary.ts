import { addTo } from '../../core/table.js';
import { refType, type Type, typeKey } from '../../core/type.js';
import { unreachable } from '../../core/unreachable.js';
import { type AbstractCell, type AbstractValue, type Code, closureOf, FlowNode, type Propagation } from './graph.js';

export const anyInteger: AbstractValue = { kind: 'int' };
export const anyUnit: AbstractValue = { kind: 'unit' };

/** A way for a method or a cell to become known to O. */
export interface Disclosure {
  /** The code whose call to O, or whose answer to O, carries it. A cell that is shared already needs neither. */
  readonly by: { readonly code: Code; readonly move: 'call' | 'ret' } | undefined;
  /** The value carried, and all the places inside it. */
  readonly places: ReadonlySet<FlowNode>;
}

/** The part of the flow analysis that stands for O: what it may supply, and what it may get to know. */
export class Boundary {
  private readonly supplies = new Map<string, FlowNode>();
  private readonly known = new Set<AbstractValue>();
  private readonly carried: (readonly [FlowNode, Disclosure['by']])[] = [];

  /** With `handsBack`, O may also supply the library's own methods, as a user can by hand. */
  constructor(
    private readonly graph: Propagation,
    private readonly handsBack: boolean,
  ) {}

  /** The paper's symval. */
  supplied(type: Type): FlowNode {
    let place = this.supplies.get(typeKey(type));
    if (!place) {
      place = new FlowNode();
      this.supplies.set(typeKey(type), place);
      this.graph.add(place, this.freshShape(type));
    }
    return place;
  }

  private freshShape(type: Type): AbstractValue {
    switch (type.kind) {
      case 'int':
        return anyInteger;
      case 'unit':
        return anyUnit;
      case 'pair':
        return { kind: 'pair', left: this.supplied(type.left), right: this.supplied(type.right) };
      case 'method':
        return { kind: 'abstract', type };
      case 'ref':
        return this.suppliedCell(type.content);
      case 'list':
      case 'map':
        return { kind: type.kind, items: this.supplied(type.item) };
      default:
        return unreachable(type);
    }
  }

  private suppliedCell(type: Type): AbstractCell {
    const content = new FlowNode();
    content.aliases = [];
    this.graph.connect(this.supplied(type), content);
    this.carry(content, undefined);
    return { kind: 'cell', type, content, isSupplied: true };
  }

  /** Once a cell is shared, O writes to it, and it may be any cell of its type that O supplies. */
  private share({ type, content }: AbstractCell): void {
    const [supplied] = this.supplied(refType(type)).shapes;
    const common = (supplied as AbstractCell).content;
    common.aliases?.push(content);
    this.graph.connect(common, content);
    this.graph.copy(content, common);
    this.carry(content, undefined);
  }

  carry(place: FlowNode, by: Disclosure['by']): void {
    this.carried.push([place, by]);
    this.disclose(place);
  }

  private disclose(place: FlowNode): void {
    this.graph.watch(place, (shape) => this.learn(shape));
  }

  learn(shape: AbstractValue): void {
    if (this.known.has(shape)) return;
    this.known.add(shape);
    if (shape.kind === 'closure') this.letCall(shape);
    else if (shape.kind !== 'cell') for (const part of placesInside(shape)) this.disclose(part);
    else if (!shape.isSupplied) this.share(shape);
  }

  /** O may set an invariant running, but never holds it. */
  letCheck(code: Code): void {
    code.isEntry = true;
    code.isPublic = true;
    code.isInvariant = true;
    this.graph.connect(this.supplied(code.lambda.type.parameter), code.parameter);
  }

  /** Whether a map may be part of what O is given. */
  carriesMap(root: FlowNode): boolean {
    const places = closureOf([root], ({ shapes }) =>
      [...shapes].flatMap((shape) => (shape.kind === 'cell' ? [] : placesInside(shape))),
    );
    return [...places].some(({ shapes }) => [...shapes].some(({ kind }) => kind === 'map'));
  }

  private letCall(code: Code): void {
    code.isEntry = true;
    this.graph.connect(this.supplied(code.lambda.type.parameter), code.parameter);
    this.carry(code.result, { code, move: 'ret' });
    if (this.handsBack) this.graph.add(this.supplied(code.lambda.type), code);
  }

  /** Call once the shapes have spread. */
  exits(): Map<AbstractValue, Disclosure[]> {
    const exits = new Map<AbstractValue, Disclosure[]>();
    for (const [root, by] of this.carried) {
      const exit = { by, places: closureOf([root], ({ shapes }) => [...shapes].flatMap(placesInside)) };
      for (const shape of new Set([...exit.places].flatMap(({ shapes }) => [...shapes]))) {
        if (shape.kind === 'cell' ? shape.isSupplied : shape.kind !== 'closure') continue;
        addTo(exits, shape, exit);
      }
    }
    return exits;
  }
}

function placesInside(shape: AbstractValue): FlowNode[] {
  switch (shape.kind) {
    case 'pair':
      return [shape.left, shape.right];
    case 'cell':
      return [shape.content];
    case 'list':
    case 'map':
      return [shape.items];
    case 'int':
    case 'unit':
    case 'abstract':
    case 'closure':
      return [];
    default:
      return unreachable(shape);
  }
}
