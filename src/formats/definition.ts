import { type Version1Notebook, fromVersion1, isVersion1 } from "./version-1.js";

/** The part of the runtime's public interface that compiled notebooks are written against. */
export interface RuntimeModule {
  variable(observer?: unknown): RuntimeVariable;
}

export interface RuntimeVariable {
  define(name: string | null, inputs: readonly string[], definition: unknown): unknown;
  import(remote: string, name: string, module: RuntimeModule): unknown;
  delete(): unknown;
}

/** The one kind of notebook that `core` runs: a function that defines its cells on a runtime. */
export type Define = (runtime: { module(): RuntimeModule }, observer: (name?: string) => unknown) => unknown;

/** Compiled notebooks have no types, and hand-written ones have types of their own. */
type AnyDefine = (runtime: never, observer: never) => unknown;

/** An imported notebook: a `define` function, a version-1 object, or the namespace holding either. */
export type NotebookModule = AnyDefine | Version1Notebook | { default: AnyDefine | Version1Notebook };

/** Tells the format from the exported value, since people edit the text. Nothing if it is no notebook. */
export function toDefine(module: unknown): Define | undefined {
  const exported: unknown = (module as { default?: unknown } | undefined)?.default ?? module;
  if (typeof exported === "function") return exported as Define;
  return isVersion1(exported) ? fromVersion1(exported) : undefined;
}
