const LAST = Symbol.for("nb-embed.serial");

/** A number for a name that must be unique. Copies of this package share the count: a built module brings its own. */
export function nextSerial(): number {
  const page = globalThis as { [LAST]?: number };
  return (page[LAST] = (page[LAST] ?? 0) + 1);
}
