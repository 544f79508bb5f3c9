import { NotebookError, importPart, messageOf } from "../shared/error.js";
import { absoluteFolder, pageBase } from "../shared/url.js";
import { BUNDLER_ADVICE, download } from "../library/download.js";
import { isHosted, isSourceUrl, moduleUrl } from "./address.js";
import type { Define, Definition, NotebookModule } from "./definition.js";
import type { Version1Notebook } from "./version-1/notebook.js";

/** Anything that `src` takes, or an imported notebook, or a promise of one. */
export type NotebookSource = string | URL | NotebookModule | PromiseLike<NotebookModule>;

/** Stands for a source notebook with no cells yet. */
export const BLANK = (): void => {};

/** How often each URL has failed to load. */
const failures = new Map<string, number>();

/** The notebooks in which an import has failed. The browser would not try that import again. */
export const stale = new WeakSet<object>();

/** `base` is what a relative address is resolved against. */
export async function loadDefinition(
  source: NotebookSource,
  api?: string,
  base = pageBase(),
): Promise<Definition> {
  let url =
    typeof source === "string" || source instanceof URL ? moduleUrl(String(source), api, base) : undefined;
  const isHostedSource = (typeof source === "string" || source instanceof URL) && isHosted(String(source));
  let loaded: unknown;
  if (url ? isSourceUrl(url) : source === BLANK) loaded = await loadSource(url);
  else if (url) [loaded, url] = await importModule(url);
  else
    loaded = await Promise.resolve(source).catch((cause: unknown) => {
      throw importError("the notebook's module", cause);
    });
  const exported = (loaded as { default?: unknown } | undefined)?.default ?? loaded;
  const define = await toDefine(exported);
  if (!define) throw notANotebook(url, "it exports neither a define function nor a version-1 notebook");
  const { bundled, hosted = isHostedSource } = exported as Definition;
  return { define, url, api: api && base ? absoluteFolder(api, base) : api, base, bundled, hosted };
}

/** Tells the format from the exported value, since people edit the text. Nothing if it is no notebook. */
async function toDefine(exported: unknown): Promise<Define | undefined> {
  if (typeof exported === "function") return exported as Define;
  if (!Array.isArray((exported as Partial<Version1Notebook> | undefined)?.modules)) return undefined;
  return (await importPart("version 1", import("./version-1/index.js"))).fromVersion1(
    exported as Version1Notebook,
  );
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

/** Calls `create`, which defines the cells. An async `define` is waited for, since it throws only afterwards. */
export async function instantiate<T extends { dispose(): void }>(
  definition: Definition,
  create: (definition: Definition) => T,
): Promise<T> {
  const { define, url } = definition;
  let done: unknown;
  let notebook: T | undefined;
  if (define.constructor.name === "AsyncFunction")
    definition = { ...definition, define: (...args) => (done = define(...args)) };
  try {
    return (notebook = create(definition));
  } finally {
    await (done as Promise<unknown> | undefined)?.catch((cause: unknown) => {
      notebook?.dispose();
      throw definingError(url, cause);
    });
  }
}

async function loadSource(url?: string): Promise<Define> {
  const file = url ? download(url) : undefined;
  // It downloads beside the compiler, which reports its failure.
  file?.catch(() => {});
  return (await importPart("source notebooks", import("./source/load.js"))).loadSource(url, file);
}

/** Resolves to the module, and the address at which it was found. */
async function importModule(url: string): Promise<[module: unknown, url: string]> {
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
  const found = await import("./compiled/diagnose.js")
    .then(({ recover }) => recover(url, cause, failed > 0))
    .catch(() => {});
  if (found === "source") return [await loadSource(url), url];
  if (typeof found === "string") return importModule(found);
  if (found instanceof Error) throw found;
  if (found ?? module) return [found ?? module, url];
  throw importError(url, cause);
}

function importError(what: string, cause: unknown): NotebookError {
  const advice = "Check the address and the connection, and that its server allows this origin (CORS)";
  return new NotebookError("load", `Could not load ${what} (${messageOf(cause)}). ${advice}.`, { cause });
}
