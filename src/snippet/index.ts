// From a notebook and a choice of its cells to all that a snippet says.

import { posix as paths, relative } from "node:path";
import { fileURLToPath } from "node:url";
import type { CellRef } from "../core/index.js";
import { isRemote } from "../shared/url.js";
import { DEFAULT_API, isHosted, linkedCells } from "../formats/address.js";
import { isArchiveUrl } from "../formats/extensions.js";
import { findNeeds } from "../analysis/needs.js";
import { type Opened, openToRead, refsOf } from "../analysis/open.js";
import { ownModule } from "../bundle/own-modules.js";
import type { Store } from "../store/store.js";
import { posix } from "../store/write.js";
import { joined } from "./addresses.js";
import { chunksOf } from "./chunks.js";
import { findFetches } from "./fetches.js";
import type { Preload, Snippet } from "./markup.js";
import { lazyModulesFor } from "./lazy-modules.js";
import { findPreloads } from "./preloads.js";
import { runningFor } from "./running.js";

export interface SnippetOptions {
  /** With none, the whole notebook. */
  cells: CellRef[];
  /** The names that the page overrides, as their attributes spell them. */
  inputs?: string[] | undefined;
  /** The addresses on the user's site. */
  src?: string | undefined;
  script?: string | undefined;
  cdn?: string | undefined;
  effects?: boolean | undefined;
  root?: string | undefined;
  /** Whether an app's bundler has nb-embed, and so gives its chunks names of its own. */
  isBundled?: boolean | undefined;
}

export const DEFAULT_SCRIPT = "./nb-embed.js";

/** The attributes that say where the notebook and its libraries are. */
export function tagOf(
  store: Store,
  opened: Opened,
  given: string,
  options: Pick<SnippetOptions, "src" | "cdn">,
): Snippet["notebook"] {
  const src = srcOf(opened, given, options.src);
  return { src, cdn: options.cdn, api: store.api === DEFAULT_API ? undefined : store.api };
}

export async function planSnippet(
  store: Store,
  given: string,
  options: SnippetOptions,
): Promise<{ snippet: Snippet; warnings: string[]; leftOut: string[] }> {
  const { script = DEFAULT_SCRIPT, cdn, effects, root, isBundled } = options;
  const opened = await openToRead(store, given, { root });
  const { main, outline, notebooks, files } = opened;
  const named = options.cells.length > 0 ? options.cells : linkedCells(given);
  const cells = named.includes("*") ? [] : [...new Set(refsOf(opened, named))];
  // Code that cannot be followed may define any name.
  const shown = cells.length > 0 ? cells.filter((ref) => !main.opaque || outline.find(ref)) : outline.whole;
  const roots = [...shown, ...(effects ? outline.effectsOf(shown) : [])].map((ref) =>
    outline.variableOf(ref),
  );

  const needs = await findNeeds(notebooks, main.modules[0]!, roots, (error) => error as Error);
  const running = runningFor(needs, roots, outline.overriddenBy(options.inputs));
  const loaded = [...new Set([main, ...Array.from(running, ({ module }) => module.file)])];
  const fetches = findFetches(needs, running);
  const src = srcOf(opened, given, options.src);
  const { preloads, leftOut } = await findPreloads(store, opened, loaded, fetches, { src, cdn });

  const lazyModules = lazyModulesFor({
    files: loaded,
    fetches,
    shown: roots.slice(0, shown.length),
    isHosted: isHosted(src),
    isBuilt: false,
    hasScripts: fetches.some(({ kind }) => kind === "library"),
  });
  const chunks = await chunksOf(
    isArchiveUrl(src) ? [ownModule("formats/archive/load"), ...lazyModules] : lazyModules,
  );
  if (isBundled && chunks.length > 0) leftOut.push("nb-embed's lazy chunks, which the app's bundler names");
  for (const { opaque, syntax, url } of loaded)
    if (opaque)
      leftOut.push(
        `${files.labelOf(url)}: all for the cells at line ${syntax.lineOf(opaque)}, which cannot be followed`,
      );
  const ours = isBundled
    ? []
    : chunks.map((name): Preload => ({ href: joined(name, script), kind: "module" }));

  const usesApi = store.api !== DEFAULT_API && preloads.some(({ href }) => href.startsWith(store.api));
  const notebook = { src, effects, cdn, api: usesApi ? store.api : undefined };
  const warnings = [
    ...Array.from(
      store.remote.secrets,
      (id) => `${id} is private, and the page has no key. Build it, or download it.`,
    ),
    ...(cells.length > 0 && !effects && !main.opaque ? outline.effectsHint(shown) : []),
  ];
  const lines = leftOut.map((line) => `\n  ${line}`).join("");
  return {
    snippet: { script, notebook, cells, preloads: [...preloads, ...ours] },
    warnings,
    leftOut: lines ? [`These are not preloaded, though the page may fetch them:${lines}`] : [],
  };
}

/** Without an address from the user, the page is taken to be in the working folder. */
function srcOf({ url, name }: Opened, given: string, src: string | undefined): string {
  const entry = paths.basename(new URL(url).pathname);
  if (src === undefined) {
    if (isArchiveUrl(given)) return isRemote(given) ? given : addressOfPath(relative(process.cwd(), given));
    if (url.startsWith("file:")) return addressOfPath(relative(process.cwd(), fileURLToPath(url)));
    return isHosted(name) ? name : url;
  }
  if (isHosted(src) || isArchiveUrl(src)) return src;
  // A page looks in a folder for index.js alone, and knows a folder by its final slash.
  const [, path = "", rest = ""] = /^([^?#]*)(.*)$/s.exec(src)!;
  const isFolder = path.endsWith("/") || (!paths.extname(path) && Boolean(paths.extname(entry)));
  return isFolder ? path.replace(/\/?$/, "/") + (entry === "index.js" ? "" : entry) + rest : src;
}

const addressOfPath = (path: string): string =>
  encodeURI(posix(path))
    .replace(/[?#]/g, encodeURIComponent)
    .replace(/^(?!\.\.\/)/, "./");
