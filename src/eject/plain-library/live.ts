// Values that come later, and values that change. These files are not run here: `eject` writes out the declarations that a page uses, with their comments.

type Compute = (this: unknown, ...inputs: never[]) => unknown;
type Steps = Required<AsyncIterator<unknown, unknown, unknown>>;

/** A promise of what `compute` makes of the inputs. If it fails, or one of them does, the rest of the page goes on. */
export async function after(inputs: unknown[], compute: Compute): Promise<unknown> {
  return compute(...((await Promise.all(inputs)) as never[]));
}

/** Stands where the notebook had something that could not be ejected. */
export function fail(message: string): never {
  throw new Error(message);
}

/** The same for a value, which fails when it is used. */
export function lacking(message: string): unknown {
  const fails = (): never => fail(message);
  return new Proxy(fail, { get: fails, apply: fails, construct: fails });
}

/**
 * A value that changes. `compute` runs again whenever one of the inputs does. It gets their values,
 * then a promise that resolves when the run is replaced, and has the previous value as `this`.
 * If it gives a generator, that takes a step each frame.
 */
export function live(inputs: unknown[], compute: Compute, onError?: (error: unknown) => void): Live {
  return new Live(inputs, compute, onError);
}

export class Live {
  static #count = 0;
  #rank = Live.#count++;
  #dependents = new Set<Live>();
  #inputs: unknown[];
  #compute: Compute;
  #onError: ((error: unknown) => void) | undefined;
  #promise!: Promise<unknown>;
  #value: unknown;
  #invalidate = (): void => {};

  constructor(inputs: unknown[], compute: Compute, onError?: (error: unknown) => void) {
    this.#inputs = inputs;
    this.#compute = compute;
    this.#onError = onError;
    for (const input of inputs) if (input instanceof Live) input.#dependents.add(this);
    this.#run();
  }

  #run(): void {
    this.#invalidate();
    let isCurrent = true;
    const invalidation = new Promise<void>((resolve) => {
      this.#invalidate = () => {
        isCurrent = false;
        resolve();
      };
    });

    const follow = async (steps: Steps, { done, value }: IteratorResult<unknown>): Promise<unknown> => {
      if (done) return undefined;
      const settled: unknown = await value;
      requestAnimationFrame(() => isCurrent && void advance(steps, settled));
      return settled;
    };
    const advance = async (steps: Steps, last: unknown): Promise<void> => {
      try {
        const step = await steps.next(last);
        const value = await follow(steps, step);
        if (!isCurrent || step.done) return;
        this.#promise = Promise.resolve((this.#value = value));
      } catch (error) {
        if (!isCurrent) return;
        this.#promise = Promise.reject(error as Error);
      }
      this.#runDependents();
    };

    const inputs = this.#inputs.map((input) => (input instanceof Live ? input.#promise : input));
    this.#promise = Promise.all(inputs).then(async (values) => {
      if (!isCurrent) return;
      let value = await this.#compute.apply(this.#value, [...values, invalidation] as never[]);
      if (isGenerator(value)) {
        const steps = value;
        void invalidation.then(() => steps.return());
        value = await follow(steps, await steps.next());
      }
      if (isCurrent) this.#value = value;
      return value;
    });
    if (this.#onError) this.#promise.catch((error: unknown) => isCurrent && this.#onError!(error));
  }

  /** Each runs once, after all of its inputs, which were made before it. */
  #runDependents(): void {
    const affected = new Set(this.#dependents);
    for (const each of affected) for (const next of each.#dependents) affected.add(next);
    for (const each of [...affected].sort((a, b) => a.#rank - b.#rank)) each.#run();
  }
}

function isGenerator(value: unknown): value is Steps {
  return typeof (value as Steps)?.next === "function" && typeof (value as Steps).return === "function";
}

/** A generator of what `start` passes to `change`. `start` may return a function that cleans up. */
export function observe(
  start: (change: (value: unknown) => unknown) => (() => void) | void,
  keepsAll = false,
): object {
  const unread: unknown[] = [];
  let reader: ((value: unknown) => void) | undefined;
  const stop = start((value) => {
    if (!keepsAll) unread.length = 0;
    if (reader) reader(value);
    else unread.push(value);
    reader = undefined;
    return value;
  });
  return {
    next: () => ({
      done: false,
      value: new Promise((resolve) => (unread.length > 0 ? resolve(unread.shift()) : (reader = resolve))),
    }),
    return() {
      stop?.();
      return { done: true };
    },
    [Symbol.iterator](): object {
      return this;
    },
  };
}

/** A generator of a control's values. */
export function valuesOf(control: HTMLInputElement & HTMLSelectElement): object {
  const type: string = control.type;
  const event = /^(button|submit|checkbox)$/.test(type) ? "click" : type === "file" ? "change" : "input";
  function read(): unknown {
    if (type === "range" || type === "number") return control.valueAsNumber;
    if (type === "date") return control.valueAsDate;
    if (type === "checkbox") return control.checked;
    if (type === "file") return control.multiple ? control.files : control.files![0];
    if (type === "select-multiple") return Array.from(control.selectedOptions, (option) => option.value);
    return control.value;
  }
  return observe((change) => {
    const update = (): unknown => change(read());
    if (read() !== undefined) update();
    control.addEventListener(event, update);
    return () => control.removeEventListener(event, update);
  });
}

/** The value of a control, as a person changes it. */
export function liveValue(control: unknown): Live {
  return live([control], valuesOf);
}

/** Holds a `value` that can be set. With `new` it has a `generator` of those, and without it is one. */
export function Mutable(value: unknown): object {
  let change: (value: unknown) => void;
  const generator = observe((notify) => {
    change = notify;
    if (value !== undefined) change(value);
  });
  return Object.defineProperty(new.target ? { generator } : generator, "value", {
    get: () => value,
    set: (next) => change((value = next)),
  });
}

/** The width of the page's main element. */
export const width = live([], () =>
  observe((change) => {
    const main = document.querySelector("main")!;
    let last = change(main.clientWidth);
    function measure(): void {
      if (main.clientWidth > 0 && main.clientWidth !== last) last = change(main.clientWidth);
    }
    // Redrawing at once would resize what is being observed.
    new ResizeObserver(() => setTimeout(measure)).observe(main);
  }),
);

export const now = live([], function* () {
  while (true) yield Date.now();
});

export const dark = live([], () =>
  observe((change) => {
    const query = matchMedia("(prefers-color-scheme: dark)");
    query.onchange = () => change(query.matches);
    change(query.matches);
  }),
);
