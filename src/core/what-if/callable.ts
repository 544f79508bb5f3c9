import { NotebookError } from "../../shared/error.js";
import type { AnyCells } from "../cell-types.js";

export interface WhatIfOptions {
  /** Aborting frees the copy, and rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
}

/** A cell as a function of the cells upstream. */
export interface Callable<Value = unknown, Overrides = object, Defaults = AnyCells> {
  (overrides?: Overrides, options?: WhatIfOptions): Promise<Value>;
  /** The names of the cells upstream, in notebook order. */
  readonly parameters: string[];
  /** Their values in the live notebook, by name. */
  defaults(): Promise<Defaults>;
}

export function toCallable(
  evaluate: (overrides?: object, options?: WhatIfOptions) => Promise<unknown>,
  parameters: () => string[],
  value: (name: string) => Promise<unknown>,
  ready?: () => Promise<unknown>,
): Callable {
  const defaults = async (): Promise<AnyCells> => {
    await ready?.();
    return Object.fromEntries(
      await Promise.all(parameters().map(async (name) => [name, await value(name)] as const)),
    );
  };
  return Object.defineProperty(Object.assign(evaluate, { defaults }), "parameters", {
    get: parameters,
  }) as Callable;
}

export const copyRows = (rows: Iterable<unknown>): object[] =>
  Array.from(Symbol.iterator in Object(rows) ? rows : [undefined], copyRow);

/** Taken at the call, since a loop may change one object and pass it again before we get to it. */
export function copyRow(row: unknown): object {
  if (typeof row === "object" && row !== null && !Array.isArray(row)) return { ...row };
  throw new NotebookError(
    "bad-input",
    "Overrides are an object such as {a: 42}, and a sweep takes an array of them.",
  );
}
