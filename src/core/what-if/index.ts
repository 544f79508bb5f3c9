// What a cell would be under other inputs: once (evaluation.ts), shown (live-copy.ts), or asked by a cell
// (asking.ts). Loaded on first use.

import type { WhatIfOptions } from "../callable.js";
import type { CellRef } from "../names.js";
import type { Outcome, Variable } from "../runtime.js";
import type { ShownCopy } from "../shown-copy.js";
import type { WhatIfHost } from "../what-ifs.js";
import { Askers } from "./asking.js";
import { type Context, Evaluation, type Question } from "./evaluation.js";
import { LiveCopy } from "./live-copy.js";
import { type Scope, mainScope } from "./scope.js";
import { SharedCells } from "./shared.js";

export class WhatIfEngine {
  /** The live variable that each variable of a shown copy stands for. */
  readonly sources = new WeakMap<Variable, Variable>();

  readonly #context: Context;
  readonly #scope: Scope;
  readonly #askers: Askers;
  readonly #copies = new Map<ShownCopy, LiveCopy>();
  /** How to end each call that is under way. Thousands of listeners would be slow to add to one signal. */
  readonly #calls = new Set<(reason: Error) => void>();

  constructor(host: WhatIfHost) {
    const shared = new SharedCells(host.engine);
    const reported = new Set<string>();
    this.#scope = mainScope(host);
    this.#askers = new Askers(host, shared, (question, rows, options) => this.#ask(question, rows, options));
    this.#context = {
      host,
      shared,
      reportOnce: (error) =>
        void (reported.has(error.message) || (reported.add(error.message), host.report(error))),
      notebookFor: (cell, evaluation) => this.#askers.forCopy(cell, evaluation),
    };
    host.signal.addEventListener("abort", () => {
      for (const end of this.#calls) end(host.signal.reason as Error);
      for (const copy of this.#copies.values()) copy.dispose();
    });
  }

  sweep(ref: CellRef, rows: Iterable<object>, options?: WhatIfOptions): Promise<unknown[]> {
    return this.#ask({ scope: this.#scope, ref }, rows, options);
  }

  show(shown: ShownCopy): void {
    if (this.#copies.has(shown) || this.#context.host.signal.aborted) return;
    const copy = new LiveCopy(this.#context.host, shown, this.sources);
    this.#copies.set(shown, copy);
    shown.onDispose = () => this.#copies.delete(shown) && copy.dispose();
    copy.update();
  }

  /** The `Notebook` built-in for one run of a live cell. */
  forCell(cell: Variable): object {
    return this.#askers.forCell(cell, this.sources.get(cell) ?? cell);
  }

  /** `reshaped` says whether the live graph may have changed. */
  beforeCompute(reshaped: boolean): void {
    for (const [shown, copy] of this.#copies) if (reshaped || shown.isStale) copy.update();
    this.#askers.restartOutdated();
  }

  changed(variable: Variable, outcome: Outcome | undefined): void {
    this.#context.shared.changed(variable, outcome);
    if (!outcome) this.#askers.stopped(variable);
    if (outcome?.status !== "fulfilled" || this.sources.has(variable)) return;
    for (const copy of this.#copies.values()) copy.changed(variable, outcome);
  }

  /** The first row to fail ends the rest. */
  #ask(
    question: Omit<Question, "overrides">,
    rows: Iterable<object>,
    { signal }: WhatIfOptions = {},
  ): Promise<unknown[]> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      this.#context.host.signal.throwIfAborted();
      const evaluations = Array.from(
        rows,
        (overrides) => new Evaluation(this.#context, { ...question, overrides }),
      );
      const finish = (): void => {
        this.#calls.delete(end);
        signal?.removeEventListener("abort", abort);
        for (const evaluation of evaluations) evaluation.free();
      };
      const end = (reason: Error): void => (finish(), reject(reason));
      const abort = (): void => end(signal!.reason as Error);
      this.#calls.add(end);
      signal?.addEventListener("abort", abort);
      Promise.all(evaluations.map((evaluation) => evaluation.answer())).then(
        (values) => (finish(), resolve(values)),
        end,
      );
    });
  }
}
