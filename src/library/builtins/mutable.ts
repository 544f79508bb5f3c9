import { observe } from "@observablehq/stdlib/src/generators/observe.js";

/**
 * The holder behind `mutable x`, in both of its calling conventions. Classic notebooks write
 * `new Mutable(value).generator`; the hosted import form calls `Mutable(value)` and returns the holder itself
 * from a cell. Each reader gets a generator of its own, so a cell that stops and starts again still
 * sees the current value.
 */
export function Mutable(this: object | undefined, value: unknown): object {
  const readers = new Set<(value: unknown) => void>();
  // As on Observable, readers wait while it has only ever been undefined.
  let isSet = value !== undefined;
  const read = (): Iterator<unknown> =>
    observe((change) => {
      readers.add(change);
      if (isSet) change(value);
      return () => void readers.delete(change);
    });
  const write = (next: unknown): void => {
    value = next;
    isSet = true;
    for (const change of readers) change(value);
  };
  // The runtime awaits what a cell returns, so `then` is where the second convention gets its generator.
  const holder = (
    new.target ? this : { then: (resolve: (value: unknown) => void) => resolve(read()) }
  ) as object;
  return Object.defineProperties(holder, {
    generator: { get: read },
    value: { get: () => value, set: write },
  });
}
