// Libraries run in the page's own window. While one does, it sees the globals that suit it, and then the page gets its own back.

interface Global {
  value?: unknown;
  get?: () => unknown;
  set?: (value: unknown) => void;
  configurable?: boolean;
  enumerable?: boolean;
  writable?: boolean;
}

type Globals = Map<string, Global>;

/** Whether it was a library that gave a global this value, and not the page. */
type Blame = (value: unknown, old?: Global, now?: Global) => unknown;

const page = globalThis as Record<string, unknown>;

/** What a UMD wrapper looks at first. */
const PROBES = ["define", "exports", "module"];
/** With any of these, a library may take another loader for ours, or the page for Node. */
const MISLEADING = [...PROBES, "require", "process", "global"];

/** What libraries have assigned. The next one sees it in place of the page's, since it may be a plugin of theirs. */
const assigned = new Map<string, unknown>();

/** Lifts the traps of a script that is about to run, and returns the function that sets them again. */
let liftTraps: (() => () => void) | undefined;

const describe = (name: string): Global | undefined => Object.getOwnPropertyDescriptor(page, name);

/** A window has hundreds of accessors, and each script takes several snapshots. */
const natives = new WeakMap<object, boolean>();

function isNative(member: unknown): boolean {
  if (typeof member !== "function") return false;
  if (!natives.has(member)) natives.set(member, /^function [\w ]+\(\) \{\s+\[native/.test(member as never));
  return natives.get(member)!;
}

/** A `var` cannot be defined again, only assigned. */
const put = (name: string, to?: Global): unknown =>
  to
    ? Reflect.defineProperty(page, name, to) || Reflect.set(page, name, to.value)
    : Reflect.deleteProperty(page, name);

/** The globals, less the browser's accessors and interfaces. To look at an interface is to build it, which is slow. */
export function snapshot(): Globals {
  const names = Object.getOwnPropertyNames(page).filter((name) => !/^[A-Z]\w{3}/.test(name));
  return updated(new Map(), new Set([...names, ...Object.keys(page)]));
}

/** Looks at these names again, which is quicker than a new snapshot. */
function updated(all: Globals, names: Iterable<string>): Globals {
  for (const name of names) {
    const found = describe(name);
    // Jest lists names that it does not describe. A number is a frame, which throws if it is of another origin.
    if (!found || /^\d/.test(name)) continue;
    // Nothing can stand in front of an accessor that is not configurable, so only its value can be put back.
    if (!isNative(found.get)) all.set(name, found.set && !found.configurable ? { value: page[name] } : found);
  }
  return all;
}

/** Puts back each global that a library has changed since `before`, unless a library had made it too. */
export function restore(before: Globals, blame?: Blame): void {
  const after = snapshot();
  for (const [name] of new Map([...before, ...after])) {
    const [old, now] = [before.get(name), after.get(name)];
    if (Object.is(old?.value, now?.value) && old?.get === now?.get) continue;
    const value = page[name];
    if (blame && !blame(value, old, now)) continue;
    // The library's own `var`s exist, undefined, before it touches anything.
    const isPages = old && (old.get ?? (old.value !== undefined && old.value !== assigned.get(name)));
    assigned.set(name, value);
    // MathJax takes its settings from the global that it then becomes.
    if (isPages && !(old.value && Object.values(value ?? {}).includes(old.value))) put(name, old);
  }
}

/**
 * Gives a library the window, and returns the function that takes it back. No script of the page may run in between.
 * A namespace that `url` names is lent as a copy, for `global.d3 = global.d3 || {}` to add to.
 */
function lendGlobals(define?: unknown, url = ""): () => void {
  const theirs = snapshot();
  const lent = new Map<string, Global>();
  const words = url.slice(-200).split(/\W/);
  const lend = (name: string, value: unknown): unknown => lent.set(name, { value, writable: true });
  for (const [name, { get, value }] of theirs) {
    // The page's setter must not hear of the library, nor its lack of one stop it.
    if (get) lent.set(name, { get, set: (given) => put(name, { value: given, writable: true }) });
    if (words.includes(name) && value?.constructor === Object) lend(name, { ...value });
    if (assigned.has(name) && assigned.get(name) !== value) lend(name, assigned.get(name));
  }
  for (const name of MISLEADING) if (!isShim(page[name])) lend(name, undefined);
  lend("define", define);
  for (const [name, global] of lent) put(name, { configurable: true, ...global });

  const before = updated(new Map(theirs), lent.keys());
  return () => {
    restore(before);
    for (const [name] of lent) put(name, theirs.get(name));
  };
}

/** `global = window` and `process = {env}` are there for the sake of libraries. */
function isShim(value: unknown): unknown {
  const { env, versions } = Object(value) as { env?: object; versions?: { node?: string } };
  return value === page || (env && !versions?.node);
}

/** Runs a library's code, which is in hand. */
export function withGlobalsLent<T>(run: () => T, define?: unknown, url?: string): T {
  const setTraps = liftTraps?.();
  const takeBack = lendGlobals(define, url);
  try {
    return run();
  } finally {
    takeBack();
    setTraps?.();
  }
}

/**
 * The same for a script element, which is about to run. No event says when, so the window is lent as it first touches a
 * global. Returns the function to call once it has run, which is told whether it did nothing but call `define`.
 */
export function lendGlobalsTo(
  script: HTMLScriptElement,
  define: (...args: unknown[]) => unknown,
): (isWrapped: boolean) => void {
  const before = snapshot();
  const traps: (() => unknown)[] = [];
  let takeBack: (() => void) | undefined;
  const removeTraps = (): void => traps.splice(0).forEach((remove) => remove());
  const touched = (name: string): boolean => {
    if (document.currentScript !== script) return false;
    removeTraps();
    takeBack ??= lendGlobals(define, PROBES.includes(name) ? script.src : "");
    return true;
  };

  const setTraps = (now = snapshot()): void => new Set([...MISLEADING, ...now.keys()]).forEach(setTrap);
  function setTrap(name: string): void {
    const { configurable = true, enumerable, get, value } = describe(name) ?? { enumerable: true };
    if (configurable) {
      if ((get ?? enumerable) && !isNative(value)) traps.push(trap(name, touched));
    } else if (PROBES.includes(name)) {
      // A `var`, such as RequireJS's `define`, can only be assigned ahead of time.
      const either = (...args: unknown[]): unknown =>
        (touched(name) ? define : (value as typeof define))(...args);
      const standIn = name === "define" ? Object.assign(either, define, value) : undefined;
      put(name, { value: standIn });
      traps.push(() => page[name] === standIn && put(name, { value }));
    }
  }
  setTraps(before);
  liftTraps = () => (removeTraps(), setTraps);

  return (isWrapped) => {
    liftTraps = undefined;
    removeTraps();
    takeBack?.();
    // Either may have assigned a `var` before that. Blanks, counters, flags and lists are a page's state, and no library.
    if (!isWrapped)
      restore(
        before,
        (_, old, now) =>
          !old ||
          (!now?.configurable && old.value && !Array.isArray(old.value) && !/^[nb]/.test(typeof old.value)),
      );
  };
}

/** Calls `touched` before each use of a global, which is otherwise as it was. Returns the function that ends this. */
function trap(name: string, touched: (name: string) => boolean): () => unknown {
  let original = describe(name);
  // Without a global of that name, an element's id may be one.
  const get = (): unknown =>
    touched(name)
      ? page[name]
      : original
        ? (original.get?.call(page) ?? original.value)
        : Reflect.get(Object.getPrototypeOf(page) as object, name, page);
  const set = (value: unknown): void => {
    if (touched(name)) Reflect.set(page, name, value);
    else if (original?.get) original.set?.call(page, value);
    else original = { value, configurable: true, enumerable: true, writable: true };
  };
  put(name, { configurable: true, get, set });
  return () => describe(name)?.get === get && put(name, original);
}
