// A notebook built for rendering: the page that drives it, and every file that the page may read.

import { existsSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { type Plan, type PlanOptions, planNotebook } from "../bundle/plan.js";
import { type Feature, fileOfModule, ownModule } from "../bundle/own-modules.js";
import { bundle } from "../bundle/site/bundle.js";
import { escapeHtml } from "../shared/html.js";
import { messageOf } from "../shared/error.js";
import { KINDS } from "../store/lock.js";
import type { Store } from "../store/store.js";
import { type Content, isInside, posix } from "../store/write.js";
import type { Warn } from "./warnings.js";

export interface ServedFiles {
  plan: Plan;
  /** The path of the page. It is as deep as the notebook is in its root, so that relative addresses hold. */
  home: string;
  /** The file at a path, which has no leading slash. */
  read(this: void, path: string, warn: Warn): Promise<Content | undefined>;
}

const STYLE = `
body { font-family: system-ui, sans-serif; }
nb-cell { margin: 0; }
.nb-output { display: flow-root; overflow: visible; }
:where(.nb-output :is(canvas, iframe, :not(.nb-output) > svg:not([class^="plot"]))) { max-width: none; }
.nb-output :is(div, section, article, figure, li):not([hidden]) { content-visibility: visible !important; }
.nb-resting { content-visibility: hidden; }
@media print {
  .nb-output :is(img, tr) { break-inside: avoid; }
  .nb-unprinted { display: none; }
}`;

/** `features` are the lazy modules of the page's driver that will be needed. */
export async function buildServedFiles(
  store: Store,
  notebook: string,
  options: PlanOptions,
  features: Feature[] = [],
): Promise<ServedFiles> {
  const plan = await planNotebook(store, notebook, { ...options, lenient: true });
  const entry = `import {drive} from ${JSON.stringify(fileOfModule(ownModule("prerender/page/driver")))};
import notebook from ${JSON.stringify(plan.entry)};
drive(notebook);`;
  const output = await bundle(store, plan, {
    entry,
    minify: false,
    maps: false,
    // Nothing scrolls in a picture, and finding out would lay the page out for each row of a batch.
    standIns: new Map([[ownModule("elements/cell/overflow"), { scrollIfWide: "() => {}" }]]),
    features: [
      ownModule("elements/input/feeds/index"),
      ownModule("data/read/json-mistake"),
      ownModule("data/read/code-pages"),
      ...features,
    ],
  });
  const files = new Map<string, Content>(
    output.map((file) => [file.fileName, file.type === "chunk" ? file.code : file.source]),
  );
  const head = `<meta charset="utf-8"><title>${escapeHtml(plan.title)}</title><link rel="icon" href="data:,"><style>${STYLE}</style>`;
  const root = rootOf(plan, options.root);
  const home = `${root?.toNotebook ?? ""}nb-embed.html`;
  files.set(
    home,
    `<!doctype html>${head}<script type="module" src="/${output[0].fileName}"></script><body></body>`,
  );

  // Rendering only one's own files is no reason to start a lockfile.
  const { entries, path } = store.lock;
  if (
    (path && existsSync(path)) ||
    KINDS.some((kind) => [...entries[kind].values()].some(({ local }) => !local))
  )
    await store.lock.save();
  return {
    plan,
    home: `/${home}`,
    read: async (path, warn) => files.get(path) ?? readUnbuilt(plan, root, path, warn),
  };
}

interface Root {
  url: string;
  /** Empty, or ends in a slash. */
  toNotebook: string;
}

/** The folder that the user lets a notebook on disk read. */
function rootOf({ opened: { main } }: Plan, given: string | undefined): Root | undefined {
  if (given === undefined || !main.url.startsWith("file:")) return undefined;
  const [root, own] = [resolve(given), dirname(fileURLToPath(main.url))];
  const way = isInside(root, own) ? posix(relative(root, own)) : "";
  return { url: pathToFileURL(join(root, "/")).href, toNotebook: way && `${way}/` };
}

/** A file whose path a cell has computed. An archive holds only what is the notebook's, but a folder may hold anything. */
async function readUnbuilt(
  { opened: { files, main } }: Plan,
  root: Root | undefined,
  path: string,
  warn: Warn,
): Promise<Content | undefined> {
  if (path.split("/").includes("..")) return undefined;
  const address = `/${path.split("/").map(encodeURIComponent).join("/")}`;
  const from = (base: string): Promise<Content | undefined> =>
    files.beside(address, base).catch((error: unknown) => void warn(messageOf(error)));
  // A path that starts with a slash may be meant from either.
  if (root) return (await from(root.url)) ?? (path.startsWith(root.toNotebook) ? undefined : from(main.url));
  const content = await from(main.url);
  if (!content || !main.url.startsWith("file:")) return content;
  warn(
    `The page asked for ${path}, and was refused: it reads only the files that were built for it or named. Name this one with --file-attachments, or allow a whole folder with --root.`,
  );
  return undefined;
}
