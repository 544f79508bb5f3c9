import { NotebookError, importPart, messageOf } from "../data/error.js";
import { BUNDLER_ADVICE, download } from "../library/download.js";
import { isJsdom } from "../library/jsdom.js";
import { isSourceUrl, moduleUrl } from "./address.js";
import { type Define, type Definition, type NotebookModule, toDefine } from "./definition.js";

/** Anything that `src` takes, or an imported notebook, or a promise of one. */
export type NotebookSource = string | URL | NotebookModule | PromiseLike<NotebookModule>;

/** Stands for a source notebook with no cells yet. */
export const BLANK = (): void => {};

/** How often each URL has failed to load. */
const failures = new Map<string, number>();

export async function loadDefinition(source: NotebookSource, api?: string): Promise<Definition> {
  const url =
    typeof source === "string" || source instanceof URL ? moduleUrl(String(source), api) : undefined;
  const failed = (cause: unknown): Promise<never> =>
    Promise.reject(importError("the notebook's module", cause));
  const isSource = url ? isSourceUrl(url) : source === BLANK;
  const module = isSource ? loadSource(url) : url ? importModule(url) : Promise.resolve(source).catch(failed);
  const loaded = (await module) as { default?: unknown } | undefined;
  const exported = loaded?.default ?? loaded;
  const define = await toDefine(exported);
  if (!define) throw notANotebook(url, "it exports neither a define function nor a version-1 notebook");
  return { define, url, api, bundled: (exported as Definition).bundled };
}

/** The error for a module that loaded but is of no use. The next load of its URL fetches it again. */
function notANotebook(url: string | undefined, reason: string, cause?: unknown): NotebookError {
  if (url) failures.set(url, (failures.get(url) ?? 0) + 1);
  const advice = `Use the index.js that Observable's "Download code" gives`;
  return new NotebookError("format", `${url ?? "The module"} is not a notebook: ${reason}. ${advice}.`, {
    cause,
  });
}

export function definingError(url: string | undefined, cause: unknown): NotebookError {
  const reason = `defining its cells failed (${messageOf(cause)})`;
  // In a bundle that is no ES module, `new URL(…, import.meta.url)` has no base.
  if (url || !/^TypeError: .*\bURL\b/.test(messageOf(cause))) return notANotebook(url, reason, cause);
  return new NotebookError("format", `The notebook cannot start: ${reason}. ${BUNDLER_ADVICE}.`, { cause });
}

async function loadSource(url?: string): Promise<Define> {
  const file = url ? download(url) : undefined;
  // It downloads beside the compiler, which reports its failure.
  file?.catch(() => {});
  return (await importPart("source notebooks", import("./source/load.js"))).loadSource(url, file);
}

async function importModule(url: string): Promise<unknown> {
  const failed = failures.get(url) ?? 0;
  try {
    // A browser remembers a failed import for the life of the page. A fragment makes it a new module
    // without changing the request, and the fetch gets that request past the HTTP cache.
    if (failed)
      await fetch(url, { cache: "no-cache" }).then(
        (response) => response.blob(),
        () => {},
      );
    return await import(/* @vite-ignore */ /* webpackIgnore: true */ failed ? `${url}#retry-${failed}` : url);
  } catch (cause) {
    failures.set(url, failed + 1);
    if (isJsdom() && url.startsWith("http")) {
      const advice = "Import the notebook, and set `module` in place of `src`";
      throw new NotebookError("load", `jsdom cannot import ${url}. ${advice}.`, { cause });
    }
    const explained = await import("./diagnose.js")
      .then(({ diagnose }) => diagnose(url, cause))
      .catch(() => {});
    if (explained === "source") return loadSource(url);
    throw explained ?? importError(url, cause);
  }
}

function importError(what: string, cause: unknown): NotebookError {
  const advice = "Check the address and the connection, and that its server allows this origin (CORS)";
  return new NotebookError("load", `Could not load ${what} (${messageOf(cause)}). ${advice}.`, { cause });
}
