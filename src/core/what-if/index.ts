// What a cell would be under other inputs: once (evaluation.ts), shown (live-copy.ts), or asked by a cell
// (asking.ts). Loaded on first use.

import type { CellRef } from "../cells/names.js";
import type { Outcome } from "../runtime/engine.js";
import { completeImport } from "../runtime/imports.js";
import type { Variable } from "../runtime/internals.js";
import { Askers, type Inherited } from "./asking.js";
import { Call } from "./call.js";
import type { WhatIfOptions } from "./callable.js";
import { type Context, type Question } from "./evaluation.js";
import type { WhatIfHost } from "./host.js";
import { type CopyEngine, LiveCopy } from "./live-copy.js";
import { PlanCache } from "./plan-cache.js";
import { type Scope, mainScope } from "./scope.js";
import { SharedCells } from "./shared-cells.js";
import type { ShownCopy } from "./shown-copy.js";

export class WhatIfEngine implements CopyEngine {
  readonly sources = new WeakMap<Variable, Variable>();

  readonly #context: Context;
  readonly #scope: Scope;
  readonly #askers: Askers;
  readonly #copies = new Map<ShownCopy, LiveCopy>();
  /** Those under way. A listener for each would be slow to add to the notebook's one signal. */
  readonly #calls = new Set<Call>();
  readonly #queue: Call[] = [];

  constructor(host: WhatIfHost) {
    const shared = new SharedCells(host.engine);
    this.#scope = mainScope(host);
    this.#askers = new Askers(host, shared, (question, rows, options) => this.#ask(question, rows, options));
    this.#context = {
      host,
      shared,
      plans: new PlanCache(host),
      notebookFor: (cell, evaluation) => this.#askers.forCopy(cell, evaluation),
    };
    host.signal.addEventListener("abort", () => {
      for (const call of this.#calls) call.fail(host.signal.reason);
      for (const copy of this.#copies.values()) copy.dispose();
    });
  }

  /** `rows` is the overrides of `evaluate`, or an array of them for `sweep`. */
  ask(ref: CellRef, rows: object, options?: WhatIfOptions): Promise<unknown> {
    return this.#ask({ scope: this.#scope, ref }, rows, options);
  }

  show(shown: ShownCopy): void {
    if (this.#copies.has(shown) || this.#context.host.signal.aborted) return;
    const copy = new LiveCopy(this.#context.host, shown, this);
    this.#copies.set(shown, copy);
    shown.onDispose = () => this.#copies.delete(shown) && copy.dispose();
    copy.update();
  }

  /** The `Notebook` built-in for one run of a live cell. */
  forCell(cell: Variable): object {
    return this.#askers.forCell(cell, this.sources.get(cell) ?? cell, this.#inheritedBy(cell));
  }

  buildControl(reader: Variable, view: Variable): Promise<unknown> {
    return this.#askers.buildControl(reader, view, this.#inheritedBy(reader));
  }

  async load(loader: Variable): Promise<boolean> {
    const { shared, host } = this.#context;
    shared.keep(loader);
    const outcome = await shared.read(loader);
    if (outcome.status === "fulfilled") completeImport(host.engine, loader, outcome.value);
    shared.letGo(loader);
    return outcome.status === "fulfilled";
  }

  /** `reshaped` says whether the live graph may have changed. */
  beforeCompute(reshaped: boolean): void {
    for (const [shown, copy] of this.#copies) if (reshaped || shown.isStale) copy.update();
    this.#context.plans.forget();
    this.#askers.restartOutdated();
  }

  changed(variable: Variable, outcome: Outcome | undefined): void {
    this.#context.shared.changed(variable, outcome);
    if (!outcome) this.#askers.stopped(variable);
    if (!outcome || outcome.status === "pending") return;
    for (const copy of this.#copies.values()) copy.changed(variable, outcome);
  }

  #inheritedBy(cell: Variable): Inherited {
    const copy = [...this.#copies.values()].find((each) => each.has(cell));
    return () => copy?.inherited;
  }

  #ask(question: Question, rows: object, options?: WhatIfOptions): Promise<unknown> {
    const call = new Call(this.#context, question, rows, options?.signal, this.#calls);
    if (this.#queue.push(call) === 1) queueMicrotask(() => this.#startQueued());
    return call.promise;
  }

  /** The calls of one tick wait together for the notebook to take in what was changed before them. */
  #startQueued(): void {
    const calls = this.#queue.splice(0);
    this.#context.host.current().then(
      () => calls.forEach((call) => call.start()),
      (error) => calls.forEach((call) => call.fail(error)),
    );
  }
}
