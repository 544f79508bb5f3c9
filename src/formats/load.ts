import { NotebookError, importChunk, messageOf } from "../shared/error.js";
import { absoluteFolder, pageBase } from "../shared/url.js";
import { BUNDLER_ADVICE, type Download, download } from "../library/download.js";
import { isHosted, moduleUrl } from "./address.js";
import { failures, importError, importModule } from "./compiled/import.js";
import type { Define, Definition, NotebookModule } from "./definition.js";
import { isArchiveUrl, sourceExtensionOf } from "./extensions.js";
import type { Version1Notebook } from "./version-1/notebook.js";

/** Anything that `src` takes, or an imported notebook, or a promise of one. */
export type NotebookSource = string | URL | NotebookModule | PromiseLike<NotebookModule>;

/** Stands for a source notebook with no cells yet. */
export const BLANK = (): void => {};

/** `base` is what a relative address is resolved against. */
export async function loadDefinition(
  source: NotebookSource,
  api?: string,
  base = pageBase(),
): Promise<Definition> {
  const address = typeof source === "string" || source instanceof URL ? String(source) : undefined;
  let url = address === undefined ? address : moduleUrl(address, api, base);
  let loaded: unknown = "source";
  if (url && isArchiveUrl(url)) loaded = await fromFile(url, "archives", import("./archive/load.js"));
  else if (url && !sourceExtensionOf(url)) [loaded, url] = await importModule(url);
  else if (!url && source !== BLANK)
    loaded = await Promise.resolve(source).catch((cause: unknown) => {
      throw importError("the notebook's module", cause);
    });
  if (loaded === "source") loaded = await fromFile(url, "source notebooks", import("./source/load.js"));
  const exported = (loaded as { default?: unknown } | undefined)?.default ?? loaded;
  const define = await toDefine(exported);
  if (!define) throw notANotebook(url, "it exports neither a define function nor a version-1 notebook");
  const { bundled, hosted = !!address && isHosted(address) } = exported as Definition;
  return { define, url, api: api && base ? absoluteFolder(api, base) : api, base, bundled, hosted };
}

/** Tells the format from the exported value, since people edit the text. Nothing if it is no notebook. */
async function toDefine(exported: unknown): Promise<Define | undefined> {
  if (typeof exported === "function") return exported as Define;
  if (!Array.isArray((exported as Partial<Version1Notebook> | undefined)?.modules)) return undefined;
  return (await importChunk("version 1", import("./version-1/index.js"))).fromVersion1(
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

type Reader = { load(url: string, file: Promise<Download>): Promise<unknown> };

/** Without a URL, the reader of source gives a notebook with no cells. */
async function fromFile(url: string | undefined, what: string, reader: Promise<Reader>): Promise<unknown> {
  const file = url ? download(url) : undefined;
  // It downloads beside its reader, which reports its failure.
  file?.catch(() => {});
  return (await importChunk(what, reader)).load(url!, file!);
}
