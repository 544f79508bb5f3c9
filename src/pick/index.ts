// The files of the page that `nb-embed pick` serves: the page, our script, and the notebook as a module.

import { readFile, readdir } from "node:fs/promises";
import { titleOf } from "../analysis/open.js";
import { RUNTIME } from "../bundle/own-modules.js";
import { buildModule } from "../bundle/site/module.js";
import type { SiteOptions } from "../bundle/site/site.js";
import { escapeHtml } from "../shared/html.js";
import { DEFAULT_SCRIPT, type SnippetOptions, tagOf } from "../snippet/index.js";
import type { Store } from "../store/store.js";
import { pickableCells } from "./cells.js";
import type { Offer } from "./choice.js";

export interface PickOptions extends SiteOptions, Pick<SnippetOptions, "src" | "script" | "cdn"> {
  /** Those of the command that a build needs too. */
  flags: string[];
}

const pageOf = (title: string, script: string): string => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>
<link rel="icon" href="data:,">
<script type="module" src="nb-embed.js"></script>
<script type="module" src="${script}"></script>
<body>`;

export async function buildPicker(
  store: Store,
  notebook: string,
  options: PickOptions,
): Promise<{ files: Map<string, Uint8Array>; warnings: string[] }> {
  // One cell that cannot have its library must not hide the others.
  const module = await buildModule(store, notebook, { ...options, keepGoing: true });
  const { opened } = module.plan;
  const offer: Offer = {
    title: titleOf(opened),
    notebook,
    flags: options.flags,
    snippet: {
      script: options.script ?? DEFAULT_SCRIPT,
      notebook: tagOf(store, opened, notebook, options),
      cells: [],
      preloads: [],
    },
    cells: pickableCells(opened.outline),
    warnings: module.warnings,
  };

  const files = new Map<string, Uint8Array>([
    ["index.html", Buffer.from(pageOf(`Pick from ${offer.title}`, "picker.js"))],
    ["preview.html", Buffer.from(pageOf("Preview", "preview.js"))],
    ["offer.json", Buffer.from(JSON.stringify(offer))],
  ]);
  for (const [path, bytes] of module.files) files.set(`notebook/${path}`, bytes);
  for (const name of ["picker.js", "preview.js"]) files.set(name, await readFile(`${RUNTIME}pick/${name}`));
  for (const name of await readdir(`${RUNTIME}..`))
    if (/^nb-embed.*\.js$/.test(name)) files.set(name, await readFile(`${RUNTIME}../${name}`));
  return { files, warnings: module.warnings };
}
