// A whole site for one notebook, in memory.

import { gzipSync } from "node:zlib";
import { NotebookError } from "../../shared/error.js";
import type { Unresolved } from "../problems/warnings.js";
import { type Plan, type PlanOptions, planNotebook } from "../plan.js";
import { holdsKey } from "../../store/remote.js";
import { importBundler } from "../peers.js";
import { type OwnModule, fileOfModule, ownModule } from "../own-modules.js";
import type { Store } from "../../store/store.js";
import { type Bundle, bundle } from "./bundle.js";
import { SITE } from "./layout.js";
import { escapeHtml } from "../../shared/html.js";
import { inlineScript, pageOf } from "./page.js";
import { FOR_READERS, featureOf } from "./runtime.js";
import { standInsFor } from "./stand-ins.js";

/** Past this, a file is fetched only when a cell gets to it. */
const PRELOAD_LIMIT = 2e6;

export interface SiteOptions extends PlanOptions {
  singleFile?: boolean | undefined;
  legacy?: boolean | undefined;
  /** Fail if anything is left for the page to fetch from elsewhere. */
  strict?: boolean | undefined;
}

export interface Site {
  /** By path. */
  files: Map<string, Uint8Array>;
  plan: Plan;
  /** What to tell the user. */
  warnings: string[];
}

export async function planSite(
  store: Store,
  notebook: string,
  options: SiteOptions,
): Promise<Omit<Site, "files">> {
  // Before any download, which would be a long wait for an error.
  await importBundler();
  const plan = await planNotebook(store, notebook, options);
  return { plan, warnings: [...warningsOf(store, plan, options.strict), ...plan.hints] };
}

export async function buildSite(store: Store, notebook: string, options: SiteOptions): Promise<Site> {
  const { plan, warnings } = await planSite(store, notebook, options);
  const { singleFile, legacy } = options;
  const warn = (text: string): void => void warnings.push(text);
  const output = await bundle(store, plan, {
    entry: entryOf(plan, legacy),
    // In one script, every visitor would load them.
    features: singleFile || legacy ? [] : FOR_READERS,
    standIns: standInsFor(plan),
    singleFile,
    legacy,
    warn,
  });

  const [{ code, fileName, imports }] = output;
  if (legacy && imports.length > 0)
    throw new NotebookError(
      "bad-input",
      `A classic script cannot import ${imports.join(", ")}. Build without --legacy, or do not leave that to the page.`,
    );
  const script = legacy
    ? `<script defer src="${fileName}"></script>`
    : `<script type="module" src="${fileName}"></script>`;
  const head = singleFile ? [inlineScript(code, !legacy)] : [script, ...preloadsOf(plan, output)];
  const cells = plan.hasUnknownCells ? [] : plan.shown;
  const page = pageOf({ title: plan.title, cells, effects: Boolean(options.effects), head });
  const files = new Map<string, Uint8Array>([["index.html", Buffer.from(page)]]);
  for (const file of singleFile ? [] : output) files.set(file.fileName, Buffer.from(contentOf(file, plan)));
  checkForKey(store, plan, files);
  return { files, plan, warnings };
}

/** The assets are searched as they were, since a file may have them encoded. */
export function checkForKey({ token }: Store, { output }: Plan, files: Site["files"]): void {
  const assets = Array.from(output.assets.values(), ({ label, bytes }) => [label, bytes] as const);
  for (const [path, bytes] of token ? [...files, ...assets] : [])
    if (Buffer.from(bytes).includes(token!)) throw holdsKey(path);
}

/** A source map has the text of the notebook alone. That of a library would bring back all that was left out of it. */
function contentOf(file: Bundle[number], { libraryFiles }: Plan): string | Uint8Array {
  if (file.type === "chunk") return file.code;
  if (!file.fileName.endsWith(".js.map")) return file.source;
  const map = JSON.parse(String(file.source)) as { sources: string[]; sourcesContent?: string[] };
  // A module that leads to a library names its file in the cache, which is a path of this machine.
  const hasPath = (text: string): boolean =>
    [...libraryFiles].some((path) => path && text.includes(JSON.stringify(path)));
  return JSON.stringify({
    ...map,
    sourcesContent: map.sourcesContent?.map((text, i) =>
      map.sources[i]!.startsWith("notebook/") && !hasPath(text) ? text : null,
    ),
  });
}

/** A site's page has no use for the other elements. */
function entryOf({ entry }: Plan, legacy = false): string {
  const from = (module: OwnModule): string => JSON.stringify(fileOfModule(module));
  return `${legacy ? `import ${from(ownModule("bundle/site/old-language"))}; import ${from(ownModule("bundle/site/old-dom"))};` : ""}
import {NbCell} from ${from(ownModule("elements/cell/nb-cell"))};
import {NbNotebook} from ${from(ownModule("elements/notebook/nb-notebook"))};
import notebook from ${JSON.stringify(entry)};
customElements.define("nb-notebook", NbNotebook);
customElements.define("nb-cell", NbCell);
for (const element of document.querySelectorAll("nb-notebook")) element.module = notebook;`;
}

/** What the page will ask for in any case, so that it comes beside the script and not after. */
function preloadsOf({ output, features, sources }: Plan, files: Bundle): string[] {
  const chunks = new Map(
    files.flatMap((file) => (file.type === "chunk" ? [[file.fileName, file] as const] : [])),
  );
  const isNeeded = (id: string): boolean =>
    (id.startsWith("nb-embed:") && id !== sources) || Boolean(features?.has(featureOf(id)!));
  const wanted = new Set(
    [...chunks.values()].filter(({ isEntry, facadeModuleId }) => isEntry || isNeeded(facadeModuleId ?? "")),
  );
  for (const { imports } of wanted)
    for (const name of imports) if (chunks.has(name)) wanted.add(chunks.get(name)!);

  const modules = [...wanted]
    .filter(({ isEntry }) => !isEntry)
    .map(({ fileName }) => `<link rel="modulepreload" href="${escapeHtml(fileName)}">`);
  const assets = [...output.assets.values()].filter(
    ({ preload, bytes, type }) =>
      preload && bytes.length <= PRELOAD_LIMIT && !/^(?:image|video|audio)\//.test(type),
  );
  return [
    ...modules,
    ...assets.map(
      ({ name, preload }) =>
        `<link rel="preload" as="${preload}" href="${escapeHtml(`${SITE.hashed}/${name}`)}"${preload === "fetch" ? " crossorigin" : ""}>`,
    ),
  ];
}

/** Throws in place of listing what is unresolved, if `strict`. */
export function warningsOf(store: Store, { unresolved, notes }: Plan, strict = false): string[] {
  const lines = unresolved
    .map(({ notebook, cell, what }: Unresolved) => `\n  ${notebook}, ${cell}: ${what}`)
    .join("");
  const problem = `These cannot be resolved without running the notebook, so the page may fetch them from elsewhere:${lines}`;
  if (strict && lines)
    throw new NotebookError(
      "unresolved",
      `${problem}\nWrite each as a literal, leave it to the page with --external, or build without --strict.`,
    );
  const secrets = [...store.remote.secrets]
    .sort()
    .map((id) => `${id} is private. This build publishes its code and data to all who can open the page.`);
  return [...notes, ...(lines ? [problem] : []), ...secrets];
}

export interface Size {
  path: string;
  bytes: number;
  gzipped: number;
}

/** Source maps and types are left out, since no visitor loads them. */
export function sizesOf({ files }: Site): Size[] {
  const loaded = [...files].filter(([path]) => !/\.js\.map$|^index\.d\.ts$/.test(path));
  return loaded
    .map(([path, bytes]) => ({ path, bytes: bytes.length, gzipped: gzipSync(bytes).length }))
    .sort((a, b) => b.gzipped - a.gzipped);
}
