/**
 * A recursive function written as a generator: `yield f(x)` stands for the call `f(x)`.
 * Trees here can be 20,000 statements deep, which the JavaScript stack cannot hold.
 */
export interface Recursion<T> extends Generator<Recursion<T>, T, T> {}

export function recurse<T>(root: Recursion<T>): T {
  const waiting: Recursion<T>[] = [];
  let current = root;
  let state = current.next();
  for (;;) {
    if (state.done) {
      const caller = waiting.pop();
      if (!caller) return state.value;
      current = caller;
      state = current.next(state.value);
    } else {
      waiting.push(current);
      current = state.value;
      state = current.next();
    }
  }
}
