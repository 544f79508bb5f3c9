import { prefixOf } from "../../shared/cell-names.js";
import { isBody } from "../cells/displays.js";
import type { CellRef } from "../cells/names.js";
import { explainFailure } from "../failures/explain.js";
import { completeImport } from "../runtime/imports.js";
import { type Variable, definitionOf, inputsOf, isImplicit, nameOf, partOf } from "../runtime/internals.js";
import type { WhatIfHost } from "./host.js";
import type { PlanCache } from "./plan-cache.js";
import { type Plan, needsOwnCopy } from "./plan.js";
import type { Scope } from "./scope.js";
import type { Settled, SharedCells } from "./shared-cells.js";

export interface Question {
  scope: Scope;
  ref: CellRef;
  /** Present when a cell asks. */
  asker?: Asker | undefined;
  /** Whether the cell runs again for this question even if no override reaches it, as a view does for a control of its own. */
  isFresh?: boolean;
}

/** An override whose value is that of a running variable, as a shown copy's are. */
export class Following {
  constructor(readonly variable: Variable) {}
}

/** How a what-if tells the cell that asked what the answer rests on. */
export interface Asker {
  /** Throws if the answer would need the asking cell. */
  check(target: Variable, plan: Plan): void;
  /** The answer holds while the variable has this outcome or, without one, this definition. */
  used(variable: Variable, outcome?: Settled): void;
  /** The overrides of the what-if that the asking cell is itself running in. */
  inherited?: ReadonlyMap<Variable, unknown> | undefined;
}

export interface Context {
  host: WhatIfHost;
  shared: SharedCells;
  plans: PlanCache;
  /** The `Notebook` built-in for a copied cell. */
  notebookFor(cell: Variable, evaluation: Evaluation): object;
}

/** Carries an error down the copied cells, with the variable that threw it. Not an Error, whose stack is slow to make. */
class Failure {
  constructor(
    readonly origin: Variable,
    readonly error: unknown,
  ) {}
}

/** Boxed, so that a value is never taken for a promise: `invalidation` is one. */
type Result = { value: unknown } | Failure;

/** Most cells are synchronous, and a sweep would otherwise spend its time on promises. */
type Soon<T> = T | Promise<T>;

function then<T, U>(soon: Soon<T>, next: (value: T) => Soon<U>): Soon<U> {
  return soon instanceof Promise ? soon.then(next) : next(soon);
}

/**
 * One answer to one what-if. It calls the copied cells' functions itself: each is needed for a single value, and
 * making runtime variables for them would cost several times as much as the rest.
 */
export class Evaluation {
  readonly question: Question;
  /** The overrides, by the variable that each replaces. */
  values!: Map<Variable, unknown>;

  readonly #context: Context;
  readonly #overrides: Record<string, unknown>;
  #results!: Map<Variable, Soon<Result> | undefined>;
  readonly #kept: Variable[] = [];
  #cleanups: (() => unknown)[] | undefined;
  #copied!: Set<Variable>;
  #isFreed = false;
  #hasWaited = false;

  constructor(context: Context, question: Question, overrides: object) {
    this.#context = context;
    this.question = question;
    this.#overrides = overrides as Record<string, unknown>;
  }

  /** Call once the notebook's changes have been set going. `loaded` has the imports that were waited for already. */
  answer(loaded?: Set<Variable>): Soon<unknown> {
    const { host, plans } = this.#context;
    const { scope, ref, asker } = this.question;
    if (this.#isFreed) return undefined;
    const target = scope.find(ref);
    if (!target) throw scope.missing(ref);
    const names = Object.keys(this.#overrides);
    const planned = plans.get(scope, target, names, asker?.inherited);
    const { plan, targets } = planned;
    asker?.check(target, plan);

    const loaders = plan.loaders.filter((loader) => !loaded?.has(loader));
    if (loaders.length > 0) {
      const again = (): unknown => this.answer(new Set([...(loaded ?? []), ...loaders]));
      return Promise.all(loaders.map((loader) => this.#load(loader)))
        .then(() => host.current())
        .then(again);
    }
    // The first row starts the shared cells. Thousands more wait for those here, where waiting costs least.
    if (planned.lead && !this.#hasWaited) {
      this.#hasWaited = true;
      return planned.lead.then(() => this.answer(loaded));
    }
    this.values = new Map(asker?.inherited);
    names.forEach((name, i) =>
      targets[i]!.forEach((variable) => this.values.set(variable, this.#overrides[name])),
    );
    this.#copied = plan.copied;
    this.#results = new Map();
    const computed = this.question.isFresh ? this.#copy(target, true) : this.#compute(target);
    if (!this.#hasWaited && computed instanceof Promise) {
      const reads = this.#kept.map(async (variable) => this.#context.shared.read(variable));
      planned.lead = Promise.race([
        computed,
        Promise.all(reads),
        new Promise<void>((resolve) => this.#onFree(resolve)),
      ]);
    }
    return then(computed, (result) => {
      if (result instanceof Failure) throw explainFailure(host.cells, target, result.origin, result.error);
      return result.value;
    });
  }

  /** Ends the copies' generators, fires their `invalidation`, and lets go of the live cells. */
  free(): void {
    if (this.#isFreed) return;
    this.#isFreed = true;
    for (const variable of this.#kept) this.#context.shared.letGo(variable);
    this.#cleanups?.forEach((cleanup) => this.#onFree(cleanup));
  }

  #onFree(cleanup: () => unknown): void {
    if (!this.#isFreed) (this.#cleanups ??= []).push(cleanup);
    // Nobody is left to hear of a failure, and one must not stop the others.
    else new Promise((resolve) => resolve(cleanup())).catch(() => {});
  }

  async #load(loader: Variable): Promise<void> {
    const outcome = await this.#read(loader);
    if (outcome.status === "fulfilled") completeImport(this.#context.host.engine, loader, outcome.value);
  }

  #read(variable: Variable): Soon<Settled> {
    this.#context.shared.keep(variable);
    this.#kept.push(variable);
    return this.#context.shared.read(variable);
  }

  #compute(variable: Variable): Soon<Result> {
    if (this.#isFreed) return new Failure(variable, undefined);
    if (!this.#results.has(variable)) {
      this.#results.set(variable, undefined);
      const { values } = this;
      const value = values.get(variable);
      const shared = value instanceof Following ? value.variable : variable;
      const result =
        shared === variable && values.has(variable)
          ? this.#firstValue(variable, () => value)
          : shared === variable && this.#copied.has(variable)
            ? this.#copy(variable)
            : then(this.#read(shared), (outcome) => this.#share(shared, outcome));
      this.#results.set(variable, result);
    }
    // Still undefined when we have come round to a variable whose inputs are being gathered.
    return this.#results.get(variable) ?? new Failure(variable, new Error("circular definition"));
  }

  #share(variable: Variable, outcome: Settled): Soon<Result> {
    this.question.asker?.used(variable, outcome);
    if (outcome.status === "rejected") return new Failure(outcome.origin, outcome.error);
    // What a copy writes to a mutable must not reach the live notebook.
    if (prefixOf(nameOf(variable)) === "mutable")
      return { value: { value: (outcome.value as { value: unknown }).value } };
    return needsOwnCopy(variable, outcome.value) ? this.#copy(variable, true) : outcome;
  }

  /** A declaration that is copied to get a new node needs its cell's statements run again too. */
  #copy(variable: Variable, isForNode = false): Soon<Result> {
    const definition = definitionOf(variable) as (...inputs: unknown[]) => unknown;
    this.question.asker?.used(variable);
    const inputs = inputsOf(variable).map(
      (input) =>
        this.#ownInput(variable, input) ??
        (isForNode && isBody(input) && partOf(variable)?.role === "declaration"
          ? this.#copy(input)
          : this.#compute(input)),
    );
    return then(gather(inputs), (values) =>
      values instanceof Failure ? values : this.#firstValue(variable, () => definition(...values)),
    );
  }

  /** The inputs that differ from one cell to the next. */
  #ownInput(cell: Variable, input: Variable): Result | undefined {
    const name = isImplicit(input) && !this.values.has(input) && nameOf(input);
    if (name === "invalidation") return { value: new Promise<void>((resolve) => this.#onFree(resolve)) };
    if (name === "visibility") return { value: async (value: unknown) => value };
    // A source cell's displays go to its variable, and this run's must go nowhere.
    if (name === "@variable") return { value: partOf(cell) ? undefined : cell };
    return name === "Notebook" ? { value: this.#context.notebookFor(cell, this) } : undefined;
  }

  /** What the runtime makes of a cell's result: it awaits a promise, and asks a generator for a value. */
  #firstValue(variable: Variable, run: () => unknown): Soon<Result> {
    if (this.#isFreed) return new Failure(variable, undefined);
    const unwrap = async (result: unknown): Promise<Result> => {
      const value = (await result) as Partial<AsyncGenerator> | null | undefined;
      if (typeof value?.next !== "function" || typeof value.return !== "function") return { value };
      this.#onFree(() => value.return!(undefined));
      const first = await value.next();
      return { value: first.done ? undefined : await first.value };
    };
    try {
      const value = run() as { then?: unknown; next?: unknown } | null | undefined;
      return value?.then || value?.next
        ? unwrap(value).catch((error) => new Failure(variable, error))
        : { value };
    } catch (error) {
      return new Failure(variable, error);
    }
  }
}

/** The inputs' values, or the first failure among them, which does not wait for the rest. */
function gather(inputs: Soon<Result>[]): Soon<unknown[] | Failure> {
  let waiting = 0;
  for (const input of inputs) {
    if (input instanceof Failure) return input;
    if (input instanceof Promise) waiting++;
  }
  const values = (): unknown[] => inputs.map((input) => (input as { value: unknown }).value);
  if (waiting === 0) return values();
  return new Promise((resolve, reject) => {
    inputs.forEach((input, i) => {
      if (!(input instanceof Promise)) return;
      input.then((result) => {
        inputs[i] = result;
        if (result instanceof Failure) resolve(result);
        else if (--waiting === 0) resolve(values());
      }, reject);
    });
  });
}
