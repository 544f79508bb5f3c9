/** Each item after those that come `before` it, and otherwise in the given order. A circle is reported, and cut. */
export function sorted<T>(items: T[], before: (item: T) => T[], onCircle: (items: T[]) => void): T[] {
  const done = new Set<T>();
  const path = new Map<T, Iterator<T, undefined>>();
  for (const stack = [...items].reverse(); stack.length > 0;) {
    const item = stack.at(-1)!;
    if (!done.has(item) && !path.has(item)) path.set(item, before(item).values());
    const next = path.get(item)?.next().value;
    if (next === undefined) {
      path.delete(item);
      done.add(stack.pop()!);
    } else if (path.has(next)) onCircle([...path.keys()].slice([...path.keys()].indexOf(next)));
    else stack.push(next);
  }
  return [...done];
}

/** The items, and all that they lead to. */
export function reachedFrom<T>(items: Iterable<T>, next: (item: T) => Iterable<T>): Set<T> {
  const reached = new Set(items);
  for (const item of reached) for (const each of next(item)) reached.add(each);
  return reached;
}
