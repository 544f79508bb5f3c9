// A notebook built for rendering: the page that drives it, and every file that the page may read.

import { existsSync } from "node:fs";
import { type Plan, type PlanOptions, planNotebook } from "../bundle/plan.js";
import { type Part, fileOfModule, ownModule } from "../bundle/own-modules.js";
import { bundle } from "../bundle/site/bundle.js";
import { escapeHtml } from "../bundle/site/page.js";
import { KINDS } from "../store/lock.js";
import type { Store } from "../store/store.js";
import type { Content } from "../store/write.js";
import type { Read } from "./tab.js";

export interface ServedFiles {
  plan: Plan;
  read: Read;
}

const STYLE = `
body { font-family: system-ui, sans-serif; }
nb-cell { margin: 0; }
.nb-output { display: flow-root; overflow: visible; }
:where(.nb-output :is(canvas, iframe, :not(.nb-output) > svg:not([class^="plot"]))) { max-width: none; }
.nb-resting { content-visibility: hidden; }
@media print {
  .nb-output:has(> svg, > canvas, > figure), .nb-output :is(figure, svg, canvas, img, tr) { break-inside: avoid; }
  .nb-output :is(svg[viewBox], canvas, img) { max-width: 100%; max-height: 85vh; object-fit: contain; }
  .nb-unprinted { display: none; }
}`;

/** `parts` are the lazy parts of the page's driver that will be needed. */
export async function buildServedFiles(
  store: Store,
  notebook: string,
  options: PlanOptions,
  parts: Part[] = [],
): Promise<ServedFiles> {
  const plan = await planNotebook(store, notebook, { ...options, lenient: true });
  const entry = `import {drive} from ${JSON.stringify(fileOfModule(ownModule("prerender/page/driver")))};
import notebook from ${JSON.stringify(plan.entry)};
drive(notebook);`;
  const output = await bundle(store, plan, {
    entry,
    minify: false,
    maps: false,
    parts: [ownModule("elements/input/feeds/index"), ownModule("data/read/json-mistake"), ...parts],
  });
  const files = new Map<string, Content>(
    output.map((file) => [file.fileName, file.type === "chunk" ? file.code : file.source]),
  );
  const head = `<meta charset="utf-8"><title>${escapeHtml(plan.title)}</title><link rel="icon" href="data:,"><style>${STYLE}</style>`;
  files.set(
    "nb-embed.html",
    `<!doctype html>${head}<script type="module" src="${output[0].fileName}"></script><body></body>`,
  );

  // Rendering only one's own files is no reason to start a lockfile.
  const { entries, path } = store.lock;
  if (
    (path && existsSync(path)) ||
    KINDS.some((kind) => [...entries[kind].values()].some(({ local }) => !local))
  )
    await store.lock.save();
  const { files: own, main } = plan.opened;
  return {
    plan,
    read: (name) =>
      files.get(name) ?? own.beside(`/${name.split("/").map(encodeURIComponent).join("/")}`, main.url),
  };
}
