import {
  NotebookRuntime,
  type Reports,
  type RuntimeHooks,
  type Variable,
  cutOff,
  definitionOf,
  forgetRun,
  inputsOf,
  isImplicit,
  nameOf,
  promiseOf,
  reportsOf,
  setReports,
  swapDefinition,
  versionOf,
} from "./internals.js";
import { Pacer } from "./pacer.js";

/** The state of a running variable. `origin` threw `error`: the variable itself, or one upstream. */
export type Outcome =
  | { status: "pending" }
  | { status: "fulfilled"; value: unknown }
  | { status: "rejected"; error: unknown; origin: Variable };

export interface EngineHooks extends RuntimeHooks {
  /** The value of the `Notebook` built-in for one run of a cell, given the value that all cells share. */
  notebookFor(cell: Variable, shared: unknown): unknown;
  /** The last chance to change the graph before it computes. */
  beforeCompute(): void;
  /** A variable has failed. If this gives a promise, nobody hears of the failure until that resolves. */
  diagnose(variable: Variable, error: unknown): Promise<unknown> | false;
  /** A variable started, settled or (without an outcome) stopped. Its dependents have not seen it yet. */
  changed(variable: Variable, outcome: Outcome | undefined): void;
}

export const PENDING = Object.freeze({ status: "pending" as const });

interface Hold {
  node: Element | undefined;
}

/**
 * Observable's runtime, changed in three ways. It computes in a microtask, and keeps animation frames
 * for generators. It reports on every running variable, observed or not. And a variable that is
 * recomputed or no longer needed is cut off at once, even while it waits for something.
 */
export class Engine extends NotebookRuntime {
  readonly #hooks: EngineHooks;
  readonly #outcomes = new Map<Variable, Outcome>();
  readonly #pending = new Set<Variable>();
  /** `observing` is the one that the runtime knows of. */
  readonly #holds = new Map<Variable, Set<Hold> & { observing?: Hold | undefined }>();
  readonly #adopted = new WeakSet<Variable>();
  readonly #pacer = new Pacer();
  readonly #bound: (() => void)[] = [];
  #started: Variable[] | undefined;
  /** Set while failures wait to be told. */
  #lastFailure: Promise<void> | undefined;

  constructor(hooks: EngineHooks) {
    super(hooks);
    this.#hooks = hooks;
  }

  /** The running variables of the notebook and of those that it imports. */
  get running(): Iterable<Variable> {
    return this.#outcomes.keys();
  }

  get pending(): ReadonlySet<Variable> {
    return this.#pending;
  }

  /** Keeps a variable running until the returned function is called. `visibility` watches `node`. */
  hold(variable: Variable, node?: Element): () => void {
    if (!this.#holds.has(variable)) this.#holds.set(variable, new Set());
    const [holds, hold] = [this.#holds.get(variable)!, { node }];
    const observe = (): void => {
      const [first] = holds;
      this.observe(variable, (holds.observing = [...holds].find((each) => each.node) ?? first));
    };
    holds.add(hold);
    if (holds.size === 1 || (node && !holds.observing!.node)) observe();
    return () => {
      if (!holds.delete(hold)) return;
      if (holds.size === 0) this.#holds.delete(variable);
      if (holds.observing === hold) observe();
    };
  }

  /** Its state, counting changes that are about to be computed. Nothing if it is not running. */
  outcomeOf(variable: Variable): Outcome | undefined {
    const outcome = this.#outcomes.get(variable);
    if (!outcome) return this.isHeld(variable) ? PENDING : undefined;
    return outcome === PENDING || this.isOutdated(variable) ? PENDING : outcome;
  }

  /** Computes a running variable again, and so its dependents. */
  restart(variable: Variable): void {
    if (this.#outcomes.has(variable)) this.outdate(variable);
  }

  /** Makes a fulfilled variable a constant, without recomputing what depends on it. */
  replaceQuietly(variable: Variable, value: unknown): void {
    this.setValue(variable, value);
    this.#settle(variable, { status: "fulfilled", value });
  }

  override dispose(): void {
    super.dispose();
    for (const collection of [this.#outcomes, this.#pending, this.#holds]) collection.clear();
  }

  protected whenDue(): Promise<void> {
    return this.#pacer.next();
  }

  protected compute(): void {
    this.#hooks.beforeCompute();
    // Hooks may change the graph, so they hear of nothing until the runtime has finished walking it.
    const started: Variable[] = (this.#started = []);
    const unneeded = this.computeNow((variable) => this.#adopt(variable));
    this.#started = undefined;
    for (const restore of this.#bound.splice(0)) restore();
    const stopped = unneeded.filter((variable) => this.#outcomes.delete(variable));
    for (const variable of stopped) {
      cutOff(variable);
      this.#pending.delete(variable);
    }
    for (const variable of started) this.#awaitFirstValue(variable);
    for (const variable of [...stopped, ...started])
      this.#hooks.changed(variable, this.#outcomes.get(variable));
  }

  /** Listens to a variable in place of an observer, which would keep it running. */
  #adopt(variable: Variable): void {
    if (this.#adopted.has(variable)) return;
    this.#adopted.add(variable);
    // A cell can make observed variables of its own through the runtime; those are still told.
    const base = (): Reports => reportsOf(Object.getPrototypeOf(variable) as Variable);
    setReports(variable, {
      pending: () => {
        forgetRun(variable);
        this.#started?.push(variable);
        this.#bindNotebook(variable);
        this.#record(variable, PENDING);
        base().pending.call(variable);
      },
      fulfilled: (value) => {
        // While pending, this may be the previous run's value arriving late. See #awaitFirstValue.
        if (this.#outcomes.get(variable)?.status === "fulfilled")
          this.#settle(variable, { status: "fulfilled", value });
        base().fulfilled.call(variable, value);
      },
      rejected: (error) =>
        this.#afterDiagnosis(variable, error, () => {
          this.#settle(variable, this.#failure(variable, error));
          base().rejected.call(variable, error);
        }),
    });
  }

  /** The runtime rewraps an error at each step downstream. An input that failed still has the original. */
  #failure(variable: Variable, error: unknown): Outcome {
    const failed = inputsOf(variable)
      .map((input) => this.#outcomes.get(input))
      .find((outcome) => outcome?.status === "rejected");
    return failed && !this.#started ? { ...failed } : { status: "rejected", error, origin: variable };
  }

  /** Failures are told in order, since those downstream are explained by this one. */
  #afterDiagnosis(variable: Variable, error: unknown, tell: () => void): void {
    const [version, diagnosis] = [versionOf(variable), this.#hooks.diagnose(variable, error)];
    if (this.#started || !(diagnosis || this.#lastFailure)) return tell();
    const told: Promise<void> = (this.#lastFailure = Promise.all([diagnosis, this.#lastFailure]).then(() => {
      if (this.#lastFailure === told) this.#lastFailure = undefined;
      if (versionOf(variable) === version) tell();
    }));
  }

  /** `Notebook` must know which cell is asking. */
  #bindNotebook(variable: Variable): void {
    const definition = definitionOf(variable);
    const at = inputsOf(variable).findIndex(isNotebookBuiltin);
    if (at < 0 || isImplicit(variable)) return;
    const bind = (shared: unknown): never => this.#hooks.notebookFor(variable, shared) as never;
    swapDefinition(variable, function (this: unknown, ...values) {
      values[at] = bind(values[at]);
      return definition.apply(this, values);
    });
    this.#bound.push(() => swapDefinition(variable, definition));
  }

  #awaitFirstValue(variable: Variable): void {
    const version = versionOf(variable);
    promiseOf(variable).then(
      (value) => versionOf(variable) === version && this.#settle(variable, { status: "fulfilled", value }),
      () => {},
    );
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

export const isNotebookBuiltin = (input: Variable): boolean =>
  nameOf(input) === "Notebook" && isImplicit(input);
