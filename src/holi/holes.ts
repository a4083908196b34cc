import { limits } from '../core/limits.js';
import { componentTypes, isBool, listType, mapType, pairType, refType, type Type } from '../core/type.js';
import { unreachable } from '../core/unreachable.js';

/**
 * The parts of types that a term leaves open: the items of `[]`, the keys of `map(0)`, and the type of `throw`.
 * The first use that needs one fills it. One that nothing fills is an `int`.
 */
export class Holes {
  private readonly fillings = new Map<Type, Type | undefined>();

  make(): Type {
    const hole: Type = { kind: 'int', size: 1 };
    this.fillings.set(hole, undefined);
    return hole;
  }

  isOpen(type: Type): boolean {
    return this.fillings.has(this.outermost(type));
  }

  /** The type with all that is known of its holes. */
  filled(type: Type): Type {
    if (this.fillings.size === 0) return type;
    const known = this.outermost(type);
    switch (known.kind) {
      case 'int':
      case 'unit':
      // A method's type is always written out.
      case 'method':
        return known;
      case 'pair':
        return pairType(this.filled(known.left), this.filled(known.right));
      case 'ref':
        return refType(this.filled(known.content));
      case 'list':
        return listType(this.filled(known.item));
      case 'map':
        return mapType(this.filled(known.key), this.filled(known.item));
      default:
        return unreachable(known);
    }
  }

  /** A `bool` is an `int`. Inside a cell or a method the two must agree, since there the type says what O may play. */
  fit(found: Type, wanted: Type, isExact = false): boolean {
    const one = this.outermost(found);
    const other = this.outermost(wanted);
    if (one === other) return true;
    if (this.fillings.has(one)) return this.fill(one, other);
    if (this.fillings.has(other)) return this.fill(other, one);
    if (one.kind !== other.kind || (isExact && isBool(one) !== isBool(other))) return false;
    const parts = componentTypes(other);
    const staysExact = isExact || one.kind === 'ref' || one.kind === 'method';
    return componentTypes(one).every((part, at) => this.fit(part, parts[at] as Type, staysExact));
  }

  private fill(hole: Type, type: Type): boolean {
    const contains = (whole: Type): boolean => whole === hole || componentTypes(whole).some(contains);
    const filling = this.filled(type);
    if (contains(filling) || filling.size > limits.parts) return false;
    this.fillings.set(hole, filling);
    return true;
  }

  private outermost(type: Type): Type {
    let known = type;
    for (let filling = this.fillings.get(known); filling; filling = this.fillings.get(known)) known = filling;
    return known;
  }
}
