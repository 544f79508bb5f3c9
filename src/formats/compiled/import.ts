// Imports a notebook's module, and tries afresh one that has failed before.

import { NotebookError, messageOf } from "../../shared/error.js";

/** How often each URL has failed to load. */
export const failures = new Map<string, number>();

/** The notebooks in which an import has failed. The browser would not try that import again. */
export const stale = new WeakSet<object>();

/** Resolves to the module, or "source" if the file is that, and the address at which it was found. */
export async function importModule(url: string): Promise<[module: unknown, url: string]> {
  const failed = failures.get(url) ?? 0;
  let module: { default: object } | undefined;
  let cause: unknown;
  try {
    // A browser remembers a failed import for the life of the page. A fragment makes it a new module
    // without changing the request, and the fetch gets that request past the HTTP cache.
    if (failed)
      await fetch(url, { cache: "no-cache" }).then(
        (response) => response.blob(),
        () => {},
      );
    const address = failed ? `${url}#retry-${failed}` : url;
    module = (await import(/* @vite-ignore */ /* webpackIgnore: true */ address)) as typeof module;
    if (!stale.has(module!.default)) return [module, url];
  } catch (error) {
    failures.set(url, failed + 1);
    cause = error;
  }
  const found = await import("./diagnose.js")
    .then(({ recover }) => recover(url, cause, failed > 0))
    .catch(() => {});
  if (typeof found === "string" && found !== "source") return importModule(found);
  if (found instanceof Error) throw found;
  if (found ?? module) return [found ?? module, url];
  throw importError(url, cause);
}

export function importError(what: string, cause: unknown): NotebookError {
  const advice = "Check the address and the connection, and that its server allows this origin (CORS)";
  return new NotebookError("load", `Could not load ${what} (${messageOf(cause)}). ${advice}.`, { cause });
}
