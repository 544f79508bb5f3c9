// Runs in the page: a `Math.random` that gives the same numbers in every run.

import type { LiveNotebook } from "../../core/notebook.js";
import { nameOf } from "../../core/runtime/internals.js";
import { traceRuns } from "../../core/runtime/trace.js";

export class Chance {
  readonly #seed: number;
  #state: number;

  constructor(seed: number) {
    this.#seed = this.#state = seed;
    Math.random = () => this.#next();
  }

  /** Cells start in the order that their files arrive, so each run gets numbers of its own. */
  attach(notebook: LiveNotebook): void {
    const runs = new WeakMap<object, number>();
    const sample = notebook.variableOf(notebook.graph()[0]?.index ?? NaN);
    if (!sample) return;
    traceRuns(sample, {
      pending() {},
      settled() {},
      around: (variable, run) => {
        runs.set(variable, (runs.get(variable) ?? 0) + 1);
        this.#state = [...`${notebook.labelOf(variable) ?? nameOf(variable)} ${runs.get(variable)}`].reduce(
          (hash, letter) => Math.imul(hash ^ letter.charCodeAt(0), 16777619),
          this.#seed,
        );
        return run();
      },
    });
  }

  startFrame(frame: number): void {
    this.#state = Math.imul(this.#seed ^ frame, 0x9e3779b1);
  }

  /** Mulberry32. */
  #next(): number {
    let t = (this.#state = (this.#state + 0x6d2b79f5) | 0);
    t = Math.imul(t ^ (t >>> 15), t | 1);
    t ^= t + Math.imul(t ^ (t >>> 7), t | 61);
    return ((t ^ (t >>> 14)) >>> 0) / 2 ** 32;
  }
}
