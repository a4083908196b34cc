// The public types are written out apart from the inner ones, and this keeps the two in step.

/** The path to each field, such as `.assertions.counterexample.moves`. */
type FieldPaths<T> = T extends readonly (infer Item)[]
  ? FieldPaths<Item>
  : T extends object
    ? { [Key in keyof T & string]-?: `.${Key}` | `.${Key}${FieldPaths<T[Key]>}` }[keyof T & string]
    : never;

type Unshared<A, B> = Exclude<FieldPaths<A>, FieldPaths<B>> | Exclude<FieldPaths<B>, FieldPaths<A>>;

/** `Public`, unless one of the two has a field, at any depth, that the other lacks. Then nothing fits, and the error names it. */
export type SameAsJson<Public, Inner> = [Unshared<Public, Inner>] extends [never]
  ? Public
  : { unsharedField: Unshared<Public, Inner> };
