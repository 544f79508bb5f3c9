import { NotebookError } from "../../data/error.js";
import { explainFailure } from "../failure.js";
import { completeImport } from "../imports.js";
import { type CellRef, unknownCell } from "../names.js";
import { type Variable, definitionOf, inputsOf, isImplicit, nameOf } from "../runtime.js";
import type { WhatIfHost } from "../what-ifs.js";
import { type Plan, asksNotebook, needlessOverride, needsOwnCopy, planWhatIf } from "./plan.js";
import type { Scope } from "./scope.js";
import type { Settled, SharedCells } from "./shared.js";

export interface Question {
  scope: Scope;
  ref: CellRef;
  overrides: object;
  /** Present when a cell asks. */
  asker?: Asker | undefined;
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
  /** Reports each needless override once. */
  reportOnce(error: NotebookError): void;
  /** The `Notebook` built-in for a copied cell. */
  notebookFor(cell: Variable, evaluation: Evaluation): object;
}

/** Carries an error down the copied cells, with the variable that threw it. */
class Failure extends Error {
  constructor(
    readonly origin: Variable,
    readonly error: unknown,
  ) {
    super();
  }
}

/**
 * One answer to one what-if. It calls the copied cells' functions itself: each is needed for a single value, and
 * making runtime variables for them would cost several times as much as the rest.
 */
export class Evaluation {
  readonly question: Question;
  /** The overrides, by the variable that each replaces. */
  values = new Map<Variable, unknown>();

  readonly #context: Context;
  readonly #results = new Map<Variable, Promise<unknown> | undefined>();
  readonly #kept = new Set<Variable>();
  readonly #cleanups: (() => unknown)[] = [];
  #copied!: Set<Variable>;
  #isFreed = false;

  constructor(context: Context, question: Question) {
    this.#context = context;
    this.question = question;
  }

  async answer(): Promise<unknown> {
    const { host } = this.#context;
    const { scope, ref, overrides, asker } = this.question;
    for (const loaded = new Set<Variable>(); ;) {
      await host.current();
      this.#assertWanted();
      const target = scope.find(ref);
      if (!target) throw unknownCell(ref, scope.names());
      const named = Object.entries(overrides).map(
        ([name, value]) => [name, scope.targets(name), value as unknown] as const,
      );
      this.values = new Map(asker?.inherited);
      for (const [, variables, value] of named)
        for (const variable of variables) this.values.set(variable, value);
      const plan = planWhatIf(host, target, this.values, this.values.size > 0 ? asksNotebook : undefined);
      asker?.check(target, plan);

      const loaders = plan.loaders.filter((loader) => !loaded.has(loader) && loaded.add(loader));
      if (loaders.length > 0) {
        await Promise.all(loaders.map((loader) => this.#load(loader)));
        continue;
      }
      for (const [name, variables] of named) {
        const error = needlessOverride(plan, target, name, variables);
        if (error && ![...plan.upstream].some(asksNotebook)) this.#context.reportOnce(error);
      }
      this.#copied = plan.copied;
      try {
        return await this.#compute(target);
      } catch (failure) {
        if (!(failure instanceof Failure)) throw failure;
        throw explainFailure(host.cells, target, failure.origin, failure.error);
      }
    }
  }

  /** Ends the copies' generators, fires their `invalidation`, and lets go of the live cells. */
  free(): void {
    if (this.#isFreed) return;
    this.#isFreed = true;
    for (const variable of this.#kept) this.#context.shared.letGo(variable);
    for (const cleanup of this.#cleanups) this.onFree(cleanup);
  }

  onFree(cleanup: () => unknown): void {
    if (!this.#isFreed) this.#cleanups.push(cleanup);
    // Nobody is left to hear of a failure, and one must not stop the others.
    else new Promise((resolve) => resolve(cleanup())).catch(() => {});
  }

  #assertWanted(): void {
    if (this.#isFreed) throw new NotebookError("disposed", "The what-if was freed before it had an answer.");
  }

  async #load(loader: Variable): Promise<void> {
    const outcome = await this.#read(loader);
    if (outcome.status === "fulfilled") completeImport(this.#context.host.engine, loader, outcome.value);
  }

  #read(variable: Variable): Settled | Promise<Settled> {
    this.#assertWanted();
    if (!this.#kept.has(variable)) this.#context.shared.keep(variable);
    this.#kept.add(variable);
    return this.#context.shared.read(variable);
  }

  #compute(variable: Variable): Promise<unknown> {
    if (!this.#results.has(variable)) {
      this.#results.set(variable, undefined);
      const { values } = this;
      const result = values.has(variable)
        ? this.#firstValue(variable, () => values.get(variable))
        : this.#copied.has(variable)
          ? this.#copy(variable)
          : this.#share(variable);
      this.#results.set(variable, result);
    }
    // Still undefined when we have come round to a variable whose inputs are being gathered.
    return (
      this.#results.get(variable) ?? Promise.reject(new Failure(variable, new Error("circular definition")))
    );
  }

  async #share(variable: Variable): Promise<unknown> {
    const outcome = await this.#read(variable);
    this.question.asker?.used(variable, outcome);
    if (outcome.status === "rejected") throw new Failure(outcome.origin, outcome.error);
    // What a copy writes to a mutable must not reach the live notebook.
    if (nameOf(variable)?.startsWith("mutable "))
      return { value: (outcome.value as { value: unknown }).value };
    return needsOwnCopy(variable, outcome.value) ? this.#copy(variable) : outcome.value;
  }

  async #copy(variable: Variable): Promise<unknown> {
    const definition = definitionOf(variable) as (...inputs: unknown[]) => unknown;
    this.question.asker?.used(variable);
    const inputs = await Promise.all(
      inputsOf(variable).map((input) => this.#ownInput(variable, input) ?? this.#compute(input)),
    );
    // Boxed, or waiting for the inputs would wait for `invalidation`.
    return this.#firstValue(variable, () =>
      definition(...inputs.map((value) => (value instanceof Own ? value.value : value))),
    );
  }

  /** The inputs that differ from one cell to the next. */
  #ownInput(cell: Variable, input: Variable): Promise<Own> | undefined {
    const name = isImplicit(input) && !this.values.has(input) && nameOf(input);
    const own = (value: unknown): Promise<Own> => Promise.resolve(new Own(value));
    if (name === "invalidation") return own(new Promise<void>((resolve) => this.onFree(resolve)));
    if (name === "visibility") return own(async (value: unknown) => value);
    if (name === "@variable") return own(cell);
    return name === "Notebook" ? own(this.#context.notebookFor(cell, this)) : undefined;
  }

  async #firstValue(variable: Variable, run: () => unknown): Promise<unknown> {
    this.#assertWanted();
    try {
      const value = (await run()) as Partial<AsyncGenerator> | null | undefined;
      if (typeof value?.next !== "function" || typeof value.return !== "function") return value;
      this.onFree(() => value.return!(undefined));
      const first = await value.next();
      return first.done ? undefined : await first.value;
    } catch (error) {
      throw new Failure(variable, error);
    }
  }
}

class Own {
  constructor(readonly value: unknown) {}
}
