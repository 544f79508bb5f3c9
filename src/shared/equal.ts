type Same = (a: unknown, b: unknown) => boolean;

/**
 * Compares arrays, plain objects, maps, sets, dates and URLs by their contents, and everything else by identity.
 * NaN equals NaN, and numbers may differ by `tolerance`.
 */
export function equal(a: unknown, b: unknown, tolerance = 0): boolean {
  /** The pairs that are being compared further up, which a cycle comes back to. */
  const open = new Map<unknown, unknown>();
  const same: Same = (a, b) => {
    if (a === b || Object.is(a, b)) return true;
    // The margin keeps 1.1 within 0.1 of 1.
    if (typeof a === "number" && typeof b === "number") return Math.abs(a - b) <= tolerance * (1 + 1e-9);
    if (typeof a !== "object" || typeof b !== "object" || !a || !b) return false;
    if (open.has(a)) return open.get(a) === b;
    open.set(a, b);
    const result = sameContents(a, b, same);
    open.delete(a);
    return result;
  };
  return same(a, b);
}

function sameContents(a: object, b: object, same: Same): boolean {
  if (a instanceof Date && b instanceof Date) return Object.is(+a, +b);
  if (a instanceof URL && b instanceof URL) return a.href === b.href;
  if (isList(a) && isList(b))
    return a.length === b.length && Array.from(a).every((item, i) => same(item, b[i]));
  if ((a instanceof Map && b instanceof Map) || (a instanceof Set && b instanceof Set)) {
    const [left, right] = [new Map<unknown, unknown>(a.entries()), new Map<unknown, unknown>(b.entries())];
    const unmatched = [...left].filter(
      ([key, value]) => !(right.has(key) && same(value, right.get(key)) && right.delete(key)),
    );
    // What is left over has no key in common, but may pair up by contents.
    return (
      a.size === b.size &&
      unmatched.every((entry) => [...right].some((other) => same(entry, other) && right.delete(other[0])))
    );
  }
  if (!isPlain(a) || !isPlain(b)) return false;
  const keys = Object.keys(a);
  return (
    keys.length === Object.keys(b).length &&
    keys.every((key) => Object.hasOwn(b, key) && same(a[key], b[key]))
  );
}

function isList(value: object): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

function isPlain(value: object): value is Record<string, unknown> {
  const prototype: unknown = Object.getPrototypeOf(value);
  // A module's namespace has no prototype either, but is told by its tag.
  return prototype === Object.prototype || (prototype === null && !(Symbol.toStringTag in value));
}

/** The keys that were added, dropped or given an unequal value. */
export function changedKeys(before: Record<string, unknown>, after: Record<string, unknown>): string[] {
  return Object.keys({ ...before, ...after }).filter(
    (key) => Object.hasOwn(before, key) !== Object.hasOwn(after, key) || !equal(before[key], after[key]),
  );
}
