// Libraries that a plain `import` does not cover.

import type { Require } from "d3-require";
import { observe } from "./live.js";

/** One object with the members of several modules, which can be added to. */
export function merge(...modules: Record<string, unknown>[]): object {
  const merged: Record<string, unknown> = {};
  for (const module of modules) {
    for (const [key, value] of Object.entries(module)) {
      // A member that is empty now is set later, as `d3.event` is.
      const member = value == null ? { get: () => module[key] } : { value, writable: true, enumerable: true };
      Object.defineProperty(merged, key, { ...member, configurable: true });
    }
  }
  return merged;
}

/** A `require` that can be called before its loader has come. */
function requireWith(load: () => Promise<Require>): Require {
  let loading: Promise<Require> | undefined;
  const loader = (): Promise<Require> => (loading ??= load());
  async function require(...names: string[]): Promise<unknown> {
    return (await loader())(...names).catch((cause: Error) => {
      throw new Error(`Could not load ${names.join(", ")}: ${cause.message}`, { cause });
    });
  }
  return Object.assign(require, {
    resolve: async (name: string, base?: string) => (await loader()).resolve(name, base),
    alias: (aliases: object) => requireWith(async () => (await loader()).alias(aliases)),
  });
}

/** Loads a library that is a classic script: from where the import map says, or else from a CDN. */
export const require = requireWith(async () => {
  const { require, requireFrom } = await import("d3-require");
  return requireFrom((name, base) => {
    const mapped = import.meta.resolve(`script:${name}`);
    return mapped.startsWith("script:") ? require.resolve(name, base) : mapped;
  });
});

interface RunningNotebook {
  define(name: string, inputs: string[], compute: () => unknown): void;
  derive(names: string[], from: RunningNotebook): RunningNotebook;
  variable(observer: object): { define(inputs: string[], compute: (value: never) => unknown): void };
}

let runtime: { module(define?: unknown): RunningNotebook } | undefined;

/** Runs a notebook that was not ejected, with the `given` values in place of its own. */
export async function loadNotebook(url: string, given: object = {}): Promise<RunningNotebook> {
  const [{ Runtime }, { default: define }] = await Promise.all([
    import("@observablehq/runtime"),
    import(url) as Promise<{ default: unknown }>,
  ]);
  runtime ??= new (Runtime as never as new () => NonNullable<typeof runtime>)();
  const [notebook, values] = [runtime.module(define), runtime.module()];
  for (const [name, value] of Object.entries(given)) values.define(name, [], () => value);
  return Object.keys(given).length > 0 ? notebook.derive(Object.keys(given), values) : notebook;
}

/** A generator of the values of one of its cells. */
export function cellIn(notebook: RunningNotebook, name: string): object {
  return observe((change) => {
    const rejected = (error: Error): unknown => change(Promise.reject(error));
    notebook.variable({ fulfilled: change, rejected }).define([name], (value) => value);
  });
}
