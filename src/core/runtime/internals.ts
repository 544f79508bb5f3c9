// The one file that touches the underscore fields of @observablehq/runtime, whose version is pinned.
// test/core/runtime/runtime.test.js fails if they change.

import { Runtime } from "@observablehq/runtime";
import type { Define, Part, RuntimeModule, RuntimeVariable, SourceHost } from "../../formats/definition.js";
import { Pacer } from "./pacer.js";

export type Variable = RuntimeVariable;
export type Compute = (...inputs: never[]) => unknown;

/** The state of a running variable. `origin` threw `error`: the variable itself, or one upstream. */
export type Outcome =
  | { status: "pending" }
  | { status: "fulfilled"; value: unknown }
  | { status: "rejected"; error: unknown; origin: Variable };

export interface EngineHooks {
  /** Finds a name that neither the notebook nor the built-ins define. */
  global(name: string): unknown;
  /** Makes a notebook's `FileAttachment` from its list of files. */
  fileAttachments(list: never): unknown;
  /** Asked for by each source notebook as it is defined. */
  source(): SourceHost;
  /** The value of the `Notebook` built-in for one run of a cell, given the value that all cells share. */
  notebookFor(cell: Variable, shared: unknown): unknown;
  /** The last chance to change the graph before it computes. */
  beforeCompute(): void;
  /** A variable has failed. If this gives a promise, nobody hears of the failure until that resolves. */
  diagnose(variable: Variable, error: unknown): Promise<unknown> | false;
  /** A variable started, settled or (without an outcome) stopped. Its dependents have not seen it yet. */
  changed(variable: Variable, outcome: Outcome | undefined): void;
}

interface InnerVariable extends Variable {
  _name: string | null;
  _type: number;
  _module: InnerModule;
  _definition: Compute;
  /** Its own definition, while another variable has the same name. */
  _duplicate: Compute | undefined;
  _inputs: InnerVariable[];
  _outputs: Set<InnerVariable>;
  _observer: unknown;
  _reachable: boolean;
  _version: number;
  _value: unknown;
  _promise: Promise<unknown>;
  _resolve(input: never): Variable;
  _invalidate(): void;
  _pending(): void;
  _fulfilled(value: unknown): void;
  _rejected(error: unknown): void;
}

interface InnerModule extends RuntimeModule {
  _scope: Map<string, InnerVariable>;
  _runtime: InnerRuntime;
  /** The module that this one was derived from, by an import-with. */
  _source: InnerModule | null;
  _resolve(name: string): Variable;
}

interface InnerRuntime {
  module(define: Define, observer?: () => unknown): InnerModule;
  dispose(): void;
  source: EngineHooks["source"];
  fileAttachments: EngineHooks["fileAttachments"];
  _builtin: InnerModule;
  _variables: Set<InnerVariable>;
  _dirty: Set<InnerVariable>;
  _updates: Set<InnerVariable>;
  _disposed: boolean;
  _computing: Promise<void> | null;
  _compute(): Promise<void>;
  _computeSoon(): Promise<void>;
  _computeNow(): Promise<void>;
  _precompute(pull: () => void): void;
}

const TYPE_NORMAL = 1;
const TYPE_IMPLICIT = 2;
export const PENDING = Object.freeze({ status: "pending" as const });
const RESOLVED = Promise.resolve();

const inner = (variable: Variable): InnerVariable => variable as InnerVariable;

export const nameOf = (variable: Variable): string | null => inner(variable)._name;
export const inputsOf = (variable: Variable): readonly Variable[] => inner(variable)._inputs;
export const outputsOf = (variable: Variable): Iterable<Variable> => inner(variable)._outputs;
export const definitionOf = (variable: Variable): Compute => inner(variable)._definition;
export const moduleOf = (variable: Variable): RuntimeModule => inner(variable)._module;

const ownDefinition = (variable: Variable): Compute => inner(variable)._duplicate ?? definitionOf(variable);

/** What the variable is to its source cell. Nothing if it was compiled, or is overridden. */
export const partOf = (variable: Variable): Part | undefined =>
  (ownDefinition(variable) as { part?: Part }).part;

/** The notebook that a module is, or that it is an import-with's copy of. */
export function originalOf(module: RuntimeModule): RuntimeModule {
  const { _source: source } = module as InnerModule;
  return source ? originalOf(source) : module;
}

/** Whether the variable stands in for a name that its notebook uses but does not define. */
export function isImplicit(variable: Variable): boolean {
  const {
    _type: type,
    _module: module,
    _name: name,
    _definition: definition,
    _inputs: inputs,
  } = inner(variable);
  // An import-with copies such stand-ins as if they were cells.
  const source = module._source?._scope.get(name!);
  const isCopy = source?._definition === definition && source._inputs[0] === inputs[0];
  return type === TYPE_IMPLICIT || (isCopy && isImplicit(source));
}

/** The variable that `name` means in the notebook of `variable`. */
export function siblingOf(variable: Variable, name: string): Variable | undefined {
  return inner(variable)._module._scope.get(name);
}

export const scopeOf = (variable: Variable): ReadonlyMap<string, Variable> => inner(variable)._module._scope;

/** The variable of another notebook, or the built-in, that this one only passes on. */
export function importedBy(variable: Variable): Variable | undefined {
  const { _inputs: inputs, _module: module, _name: name } = inner(variable);
  return name === null || inputs[0]?._module === module ? undefined : inputs[0];
}

/** Defines an anonymous variable on inputs that are given themselves, from any notebook, and not by name. */
export function wire(variable: Variable, inputs: Variable[], definition: Compute): void {
  const v = inner(variable);
  // The runtime refuses to redefine an anonymous variable that has outputs, since none can in a notebook.
  const outputs = v._outputs;
  outputs.delete(v);
  v._outputs = new Set();
  v._resolve = (input) => input;
  v.define(null, inputs as never[], definition);
  for (const self of v._outputs) outputs.add(self);
  v._outputs = outputs;
}

/** Deletes a wired variable, whose outputs are going too. */
export function unwire(variable: Variable): void {
  inner(variable)._outputs = new Set();
  variable.delete();
}

/** Returns the function that puts back the variable's present definition. */
export function saveDefinition(variable: Variable): () => void {
  const { _name: name, _inputs: inputs } = inner(variable);
  const definition = ownDefinition(variable);
  const names = inputs.map((input) => input._name!);
  const from = importedBy(variable) && inputs[0]!._module;
  return () =>
    void (from ? variable.import(names[0]!, name!, from) : variable.define(name, names, definition));
}

/**
 * Observable's runtime, changed in three ways. It computes in a microtask, and keeps animation frames
 * for generators. It reports on every running variable, observed or not. And a variable that is
 * recomputed or no longer needed is cut off at once, even while it waits for something.
 */
export class Engine {
  readonly #hooks: EngineHooks;
  readonly #runtime: InnerRuntime;
  readonly #unobserved: unknown;
  readonly #outcomes = new Map<Variable, Outcome>();
  readonly #pending = new Set<Variable>();
  readonly #holds = new Map<Variable, Set<{ _node: Element | undefined }>>();
  readonly #adopted = new WeakSet<Variable>();
  readonly #pacer = new Pacer();
  readonly #bound: (() => void)[] = [];
  #main: InnerModule | undefined;
  #started: InnerVariable[] | undefined;
  /** Set while failures wait to be told. */
  #lastFailure: Promise<void> | undefined;
  #pulls: (() => void)[] = [];
  #paused = false;
  #pulling = false;

  constructor(hooks: EngineHooks) {
    this.#hooks = hooks;
    const runtime = (this.#runtime = new Runtime(undefined, (name) => hooks.global(name)) as InnerRuntime);
    this.#unobserved = inner(runtime._builtin.variable())._observer;
    runtime.fileAttachments = (list) => hooks.fileAttachments(list);
    runtime.source = () => hooks.source();
    runtime._computeSoon = () => this.#pacer.next().then(() => this.#compute());
    runtime._precompute = this.frame;
  }

  /** Calls `pull` when generators next take a step. */
  readonly frame = (pull: () => void): void => {
    if (this.#pulls.push(pull) === 1) this.#requestFrame();
  };

  defineBuiltin(name: string, definition: Compute): Variable {
    const variable = this.#runtime._builtin.variable();
    variable.define(name, [], definition);
    return variable;
  }

  /**
   * Defines the notebook, with nothing running. Returns its variables in order, each with whether the
   * notebook offered it to an observer.
   */
  load(define: Define): { variable: Variable; offered: boolean }[] {
    const module = this.#runtime.module.bind(this.#runtime);
    let asked = false;
    this.#runtime.module = (...args) => ((asked = true), module(...args));
    const main = (this.#main = module(define, () => true));
    if (!asked) throw new Error("it never asks for a module");
    const variables = [...this.#runtime._variables].filter(
      (v) => v._module === main && v._type === TYPE_NORMAL,
    );
    return variables.map((variable) => {
      const offered = variable._observer === true;
      variable._observer = this.#unobserved;
      variable._reachable = false;
      return { variable, offered };
    });
  }

  get main(): RuntimeModule {
    return this.#main!;
  }

  /** The one instance of an imported notebook. */
  instantiate(define: Define): RuntimeModule {
    return this.#runtime.module(define);
  }

  /** A new variable of the notebook, not yet defined. */
  createVariable(): Variable {
    return this.#main!.variable();
  }

  /** The variable that a name would mean to a cell of the notebook. */
  resolve(name: string): Variable {
    return this.#main!._resolve(name);
  }

  /** What the notebook defines or uses, by name. */
  get scope(): ReadonlyMap<string, Variable> {
    return this.#main!._scope;
  }

  get builtins(): ReadonlyMap<string, Variable> {
    return this.#runtime._builtin._scope;
  }

  /** The running variables of the notebook and of those that it imports. */
  get running(): Iterable<Variable> {
    return this.#outcomes.keys();
  }

  get pending(): ReadonlySet<Variable> {
    return this.#pending;
  }

  /** Settles once the changes made so far have been set going. Null if there are none. */
  get scheduled(): Promise<void> | null {
    return this.#runtime._disposed ? null : this.#runtime._computing;
  }

  /** Whether a variable has been defined, held or released since the last computation. */
  get reshaped(): boolean {
    return this.#runtime._dirty.size > 0;
  }

  schedule(): void {
    void this.#runtime._compute();
  }

  /** Keeps a variable running until the returned function is called. `visibility` watches `node`. */
  hold(variable: Variable, node?: Element): () => void {
    const holds = this.#holds.get(variable) ?? new Set();
    const hold = { _node: node };
    const observe = (): void => {
      const [first = this.#unobserved] = holds;
      inner(variable)._observer = [...holds].find(({ _node }) => _node) ?? first;
      this.#runtime._dirty.add(inner(variable));
      this.schedule();
    };
    this.#holds.set(variable, holds.add(hold));
    if (holds.size === 1 || (node && !(inner(variable)._observer as typeof hold)._node)) observe();
    return () => {
      if (!holds.delete(hold)) return;
      if (holds.size === 0) this.#holds.delete(variable);
      if (inner(variable)._observer === hold) observe();
    };
  }

  isHeld(variable: Variable): boolean {
    return inner(variable)._observer !== this.#unobserved;
  }

  /** Its state, counting changes that are about to be computed. Nothing if it is not running. */
  outcomeOf(variable: Variable): Outcome | undefined {
    const outcome = this.#outcomes.get(variable);
    if (!outcome) return this.isHeld(variable) ? PENDING : undefined;
    const { _updates: updates } = this.#runtime;
    if (outcome === PENDING || updates.size === 0) return outcome;
    const upstream = new Set([inner(variable)]);
    for (const v of upstream) {
      if (updates.has(v)) return PENDING;
      for (const input of v._inputs) upstream.add(input);
    }
    return outcome;
  }

  /** Computes a running variable again, and so its dependents. */
  restart(variable: Variable): void {
    if (!this.#outcomes.has(variable)) return;
    inner(variable)._version++;
    this.#runtime._updates.add(inner(variable));
    this.schedule();
  }

  /** Makes a fulfilled variable a constant, without recomputing what depends on it. */
  replaceQuietly(variable: Variable, value: unknown): void {
    const v = inner(variable);
    v._invalidate();
    v.define(v._name, [], () => value);
    this.#runtime._updates.delete(v);
    v._promise = Promise.resolve((v._value = value));
    this.#settle(v, { status: "fulfilled", value });
  }

  /** Whether the code that is running is a generator's, taking its next step. */
  get pulling(): boolean {
    return this.#pulling;
  }

  /** While paused, generators are not asked for their next value. */
  set paused(paused: boolean) {
    if (this.#paused && !paused && this.#pulls.length > 0) this.#requestFrame();
    this.#paused = paused;
  }

  dispose(): void {
    this.#runtime.dispose();
    this.#pulls = [];
    for (const collection of [this.#outcomes, this.#pending, this.#holds]) collection.clear();
  }

  #requestFrame(): void {
    (globalThis.requestAnimationFrame ?? ((next) => setTimeout(next, 16)))(() => {
      if (this.#paused || this.#runtime._disposed) return;
      this.#pulling = true;
      for (const pull of this.#pulls.splice(0)) pull();
      this.#pulling = false;
    });
  }

  #compute(): void {
    const runtime = this.#runtime;
    if (runtime._disposed) return;
    this.#hooks.beforeCompute();

    // Only these can start or stop; the runtime finds them the same way.
    const affected = new Set(runtime._dirty);
    for (const variable of affected) for (const input of variable._inputs) affected.add(input);
    for (const variable of [...affected, ...runtime._updates]) this.#adopt(variable);

    // Hooks may change the graph, so they hear of nothing until the runtime has finished walking it.
    const started: InnerVariable[] = (this.#started = []);
    void runtime._computeNow();
    this.#started = undefined;
    for (const restore of this.#bound.splice(0)) restore();
    const stopped = [...affected].filter((variable) => !variable._reachable && this.#outcomes.has(variable));
    for (const variable of stopped) this.#stop(variable);
    for (const variable of started) this.#awaitFirstValue(variable);
    for (const variable of [...stopped, ...started])
      this.#hooks.changed(variable, this.#outcomes.get(variable));
  }

  /** Listens to a variable in place of an observer, which would keep it running. */
  #adopt(variable: InnerVariable): void {
    if (this.#adopted.has(variable)) return;
    this.#adopted.add(variable);
    // A cell can make observed variables of its own through the runtime; those are still told.
    const base = Object.getPrototypeOf(variable) as InnerVariable;
    variable._pending = () => {
      // Runtime 6 would first wait for the previous run, which may be waiting for a click that never comes.
      variable._promise = RESOLVED;
      this.#started?.push(variable);
      this.#bindNotebook(variable);
      this.#record(variable, PENDING);
      base._pending.call(variable);
    };
    variable._fulfilled = (value) => {
      // While pending, this may be the previous run's value arriving late. See #awaitFirstValue.
      if (this.#outcomes.get(variable)?.status === "fulfilled")
        this.#settle(variable, { status: "fulfilled", value });
      base._fulfilled.call(variable, value);
    };
    const reject = (error: unknown): void => {
      // The runtime rewraps an error at each step downstream. An input that failed still has the original.
      const failed = variable._inputs
        .map((input) => this.#outcomes.get(input))
        .find((o) => o?.status === "rejected");
      this.#settle(
        variable,
        failed && !this.#started ? { ...failed } : { status: "rejected", error, origin: variable },
      );
      base._rejected.call(variable, error);
    };
    variable._rejected = (error) => {
      const [version, diagnosis] = [variable._version, this.#hooks.diagnose(variable, error)];
      if (this.#started || !(diagnosis || this.#lastFailure)) return reject(error);
      // Failures are told in order, since those downstream are explained by this one.
      const told: Promise<void> = (this.#lastFailure = Promise.all([diagnosis, this.#lastFailure]).then(
        () => {
          if (this.#lastFailure === told) this.#lastFailure = undefined;
          if (variable._version === version) reject(error);
        },
      ));
    };
  }

  /** `Notebook` must know which cell is asking. The runtime reads the definition just after this, and only then. */
  #bindNotebook(variable: InnerVariable): void {
    const { _definition: definition, _inputs: inputs } = variable;
    const at = inputs.findIndex((input) => input._name === "Notebook" && isImplicit(input));
    if (at < 0 || isImplicit(variable)) return;
    const bind = (shared: unknown): never => this.#hooks.notebookFor(variable, shared) as never;
    variable._definition = function (this: unknown, ...values) {
      values[at] = bind(values[at]);
      return definition.apply(this, values);
    };
    this.#bound.push(() => (variable._definition = definition));
  }

  #awaitFirstValue(variable: InnerVariable): void {
    const version = variable._version;
    variable._promise.then(
      (value) => variable._version === version && this.#settle(variable, { status: "fulfilled", value }),
      () => {},
    );
  }

  /** The runtime invalidates a variable that nothing needs, but would still run it once its inputs arrive. */
  #stop(variable: InnerVariable): void {
    variable._version++;
    variable._value = undefined;
    variable._promise = RESOLVED;
    this.#outcomes.delete(variable);
    this.#pending.delete(variable);
  }

  #record(variable: Variable, outcome: Outcome): void {
    this.#outcomes.set(variable, outcome);
    if (outcome === PENDING) this.#pending.add(variable);
    else this.#pending.delete(variable);
  }

  #settle(variable: Variable, outcome: Outcome): void {
    this.#record(variable, outcome);
    if (!this.#started) this.#hooks.changed(variable, outcome);
  }
}

/** Whether the variable is one of the runtime's own built-ins, which every notebook imports from. */
export const isStandard = (variable: Variable): boolean =>
  moduleOf(variable) === inner(variable)._module._runtime._builtin;

export interface RunListener {
  /** It waits for its inputs from now. */
  pending(variable: Variable): void;
  /** Has to call `run`, which is its function on its inputs, and return the result. */
  around(variable: Variable, run: () => unknown): unknown;
  settled(variable: Variable, status: "fulfilled" | "rejected"): void;
}

/** Reports every run of every variable in the page, for timing. `sample` is any of them. */
export function traceRuns(sample: Variable, listener: RunListener): void {
  const base = Object.getPrototypeOf(sample) as InnerVariable;
  const original = { ...Object.getOwnPropertyDescriptors(base) } as Record<
    string,
    { value: (...args: unknown[]) => void }
  >;
  const after = (method: string, then: (variable: InnerVariable) => void): void =>
    void Object.assign(base, {
      [method](this: InnerVariable, ...args: unknown[]) {
        original[method]!.value.apply(this, args);
        then(this);
      },
    });
  after("_fulfilled", (variable) => listener.settled(variable, "fulfilled"));
  after("_rejected", (variable) => listener.settled(variable, "rejected"));
  // The runtime reads the definition just after this, and only then.
  after("_pending", (variable) => {
    const definition = variable._definition;
    const traced = (variable._definition = new Proxy(definition, {
      apply: (target, self, inputs): unknown =>
        listener.around(variable, () => Reflect.apply(target, self, inputs)),
    }));
    queueMicrotask(() => variable._definition === traced && (variable._definition = definition));
    listener.pending(variable);
  });
}
