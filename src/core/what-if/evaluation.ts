import { isBody } from "../cells/displays.js";
import type { CellRef } from "../cells/names.js";
import { explainFailure } from "../failures/explain.js";
import { completeImport } from "../runtime/imports.js";
import { type Variable, definitionOf, sourceInfoOf } from "../runtime/internals.js";
import type { WhatIfHost } from "./host.js";
import type { PlanCache } from "./plan-cache.js";
import { type Plan, needsOwnCopy } from "./plan.js";
import { Failure, type Result, type Soon, gather } from "./result.js";
import type { Scope } from "./scope.js";
import type { Settled, SharedCells } from "./shared-cells.js";
import type { Step, Steps } from "./steps.js";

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

/** Takes the answer to each row. */
export interface Caller {
  readonly question: Question;
  take(row: number, value: unknown): void;
  failAt(row: number, error: unknown): void;
}

/**
 * One answer to one what-if. It calls the copied cells' functions itself: each is needed for a single value, and
 * making runtime variables for them would cost several times as much as the rest. There may be thousands at once, so
 * one whose cells are synchronous makes no promise, map or closure.
 */
export class Evaluation {
  readonly question: Question;

  readonly #context: Context;
  readonly #caller: Caller;
  readonly #row: number;
  readonly #overrides: Record<string, unknown>;
  #steps!: Steps;
  /** By slot. It is null while the variable's inputs are being gathered. */
  #results!: (Soon<Result> | null | undefined)[];
  #values: Map<Variable, unknown> | undefined;
  #kept: Variable[] | undefined;
  /** The imports that were waited for already. */
  #loaded: Set<Variable> | undefined;
  #cleanups: (() => unknown)[] | undefined;
  #isFreed = false;
  #hasWaited = false;

  constructor(context: Context, caller: Caller, row: number, overrides: object) {
    this.#context = context;
    this.#caller = caller;
    this.question = caller.question;
    this.#row = row;
    this.#overrides = overrides as Record<string, unknown>;
  }

  /** The overrides, by the variable that each replaces. */
  get values(): Map<Variable, unknown> {
    return (this.#values ??= new Map([
      ...(this.question.asker?.inherited ?? []),
      ...Array.from(this.#steps.keys, ([variable, key]) => [variable, this.#overrides[key]] as const),
    ]));
  }

  /** Call once the notebook's changes have been set going. */
  start(): void {
    try {
      if (!this.#isFreed) this.#answer();
    } catch (error) {
      this.#fail(error);
    }
  }

  /** Ends the copies' generators, fires their `invalidation`, and lets go of the live cells. */
  free(): void {
    if (this.#isFreed) return;
    this.#isFreed = true;
    this.#kept?.forEach((kept) => this.#context.shared.letGo(kept));
    this.#cleanups?.forEach(this.#onFree, this);
  }

  #answer(): void {
    const { scope, ref, asker, isFresh } = this.question;
    const target = scope.find(ref);
    if (!target) throw scope.missing(ref);
    const steps = this.#context.plans.get(scope, target, Object.keys(this.#overrides), asker?.inherited);
    asker?.check(target, steps.plan);
    if (steps.plan.loaders.length > 0 && this.#startLoading(steps.plan.loaders)) return;
    // The first row starts the shared cells. Thousands more wait for those here, where waiting costs least.
    if (steps.waiting && !this.#hasWaited) {
      this.#hasWaited = true;
      return void steps.waiting.push(this);
    }
    this.#steps = steps;
    this.#results = [];
    const result = isFresh ? this.#copy(steps.for(target), true) : this.#compute(steps.for(target));
    if (result instanceof Promise) this.#finishLater(target, result);
    else this.#finish(target, result);
  }

  #finishLater(target: Variable, result: Promise<Result>): void {
    result.then((settled) => this.#finish(target, settled)).catch((error: unknown) => this.#fail(error));
    if (this.#hasWaited) return;
    const steps = this.#steps;
    const waiting: Steps["waiting"] = (steps.waiting = []);
    const release = (): void => {
      if (steps.waiting === waiting) steps.waiting = undefined;
      for (const row of waiting) row.start();
    };
    const reads = (this.#kept ?? []).map(async (variable) => this.#context.shared.read(variable));
    Promise.race([result, Promise.all(reads), this.#freed()]).then(release, release);
  }

  #finish(target: Variable, result: Result): void {
    if (result instanceof Failure)
      throw explainFailure(this.#context.host.cells, target, result.origin, result.error);
    this.#caller.take(this.#row, result.value);
  }

  #fail(error: unknown): void {
    this.#caller.failAt(this.#row, error);
  }

  #freed(): Promise<void> {
    return new Promise((resolve) => this.#onFree(resolve));
  }

  #onFree(cleanup: () => unknown): void {
    if (!this.#isFreed) (this.#cleanups ??= []).push(cleanup);
    // Nobody is left to hear of a failure, and one must not stop the others.
    else new Promise((resolve) => resolve(cleanup())).catch(() => {});
  }

  /** Whether any import is yet to be waited for. If so, it starts again afterwards. */
  #startLoading(all: Variable[]): boolean {
    const { host } = this.#context;
    const loaded = (this.#loaded ??= new Set());
    const loads = all
      .filter((loader) => !loaded.has(loader))
      .map(async (loader) => {
        loaded.add(loader);
        const outcome = await this.#read(loader);
        if (outcome.status === "fulfilled") completeImport(host.engine, loader, outcome.value);
      });
    if (loads.length === 0) return false;
    Promise.all(loads)
      .then(() => host.current())
      .then(
        () => this.start(),
        (error: unknown) => this.#fail(error),
      );
    return true;
  }

  #read(variable: Variable): Soon<Settled> {
    this.#context.shared.keep(variable);
    if (this.#kept) this.#kept.push(variable);
    else this.#kept = [variable];
    return this.#context.shared.read(variable);
  }

  #compute(step: Step): Soon<Result> {
    if (this.#isFreed) return new Failure(step.variable, undefined);
    const known = this.#results[step.slot];
    if (known !== undefined) return known ?? new Failure(step.variable, new Error("circular definition"));
    this.#results[step.slot] = null;
    return (this.#results[step.slot] = this.#obtain(step));
  }

  #obtain(step: Step): Soon<Result> {
    const { from, variable } = step;
    if (from === "copy") return this.#copy(step, false);
    if (from === "live") return this.#share(step, this.#read(variable));
    const value = from === "row" ? this.#overrides[step.key!] : this.values.get(variable);
    return value instanceof Following
      ? this.#share(this.#steps.for(value.variable), this.#read(value.variable))
      : this.#run(variable, identity, [value]);
  }

  #share(step: Step, outcome: Soon<Settled>): Soon<Result> {
    if (outcome instanceof Promise) return outcome.then(this.#share.bind(this, step));
    this.question.asker?.used(step.variable, outcome);
    if (outcome.status === "rejected") return new Failure(outcome.origin, outcome.error);
    // What a copy writes to a mutable must not reach the live notebook.
    if (step.isMutable) return { value: { value: (outcome.value as { value: unknown }).value } };
    return needsOwnCopy(step.variable, outcome.value) ? this.#copy(step, true) : outcome;
  }

  /** A declaration that is copied to get a new node needs its cell's statements run again too. */
  #copy(step: Step, isForNode: boolean): Soon<Result> {
    const { variable } = step;
    const definition = definitionOf(variable) as Definition;
    this.question.asker?.used(variable);
    const steps = this.#steps.inputsOf(step);
    const inputs = new Array<Soon<Result>>(steps.length);
    for (let i = 0; i < steps.length; i++) {
      const input = steps[i]!;
      inputs[i] =
        (input.builtin && this.#ownInput(variable, input.builtin)) ||
        (isForNode && isBody(input.variable) && sourceInfoOf(variable)?.role === "declaration"
          ? this.#copy(input, false)
          : this.#compute(input));
    }
    return this.#run(variable, definition, gather(inputs));
  }

  /** The inputs that differ from one cell to the next. */
  #ownInput(cell: Variable, name: string): Result | undefined {
    if (name === "invalidation") return { value: this.#freed() };
    if (name === "visibility") return { value: async (value: unknown) => value };
    // A source cell's displays go to its variable, and this run's must go nowhere.
    if (name === "@variable") return { value: sourceInfoOf(cell) ? undefined : cell };
    return name === "Notebook" ? { value: this.#context.notebookFor(cell, this) } : undefined;
  }

  #run(variable: Variable, definition: Definition, values: Soon<unknown[] | Failure>): Soon<Result> {
    if (values instanceof Promise) return values.then(this.#run.bind(this, variable, definition));
    if (values instanceof Failure) return values;
    if (this.#isFreed) return new Failure(variable, undefined);
    try {
      const value = definition(...values) as { then?: unknown; next?: unknown } | null | undefined;
      return value?.then || value?.next ? this.#firstValue(variable, value) : { value };
    } catch (error) {
      return new Failure(variable, error);
    }
  }

  /** What the runtime makes of a cell's result: it awaits a promise, and asks a generator for a value. */
  async #firstValue(variable: Variable, result: unknown): Promise<Result> {
    try {
      const value = (await result) as Partial<AsyncGenerator> | null | undefined;
      if (typeof value?.next !== "function" || typeof value.return !== "function") return { value };
      this.#onFree(() => value.return!(undefined));
      const first = await value.next();
      return { value: first.done ? undefined : await first.value };
    } catch (error) {
      return new Failure(variable, error);
    }
  }
}

type Definition = (...inputs: unknown[]) => unknown;

const identity: Definition = (value) => value;
