// The files of the page that `nb-embed pick` serves: the page, our script, and the notebook as a module.

import { readFile, readdir } from "node:fs/promises";
import { basename } from "node:path";
import { titleOf } from "../analysis/open.js";
import { RUNTIME } from "../bundle/own-modules.js";
import { buildModule } from "../bundle/site/module.js";
import type { Served } from "../bundle/site/serve.js";
import type { SiteOptions } from "../bundle/site/site.js";
import { escapeHtml } from "../shared/html.js";
import { DEFAULT_SCRIPT, type SnippetOptions, planSnippet, tagOf } from "../snippet/index.js";
import type { Store } from "../store/store.js";
import { pickableCells } from "./cells.js";
import type { Offer, PreloadAnswer, PreloadQuestion } from "./choice.js";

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
): Promise<{ files: Served; warnings: string[] }> {
  // One cell that cannot have its library must not hide the others.
  const module = await buildModule(store, notebook, { ...options, keepGoing: true });
  const { opened } = module.plan;
  const offer: Offer = {
    title: titleOf(opened),
    notebook,
    flags: options.flags,
    script: options.script ?? DEFAULT_SCRIPT,
    tag: tagOf(store, opened, notebook, options),
    cells: pickableCells(opened.outline),
    warnings: module.warnings,
  };

  async function preloads(query: URLSearchParams): Promise<string> {
    const question = JSON.parse(query.get("question")!) as PreloadQuestion;
    const cells = question.cells.length > 0 ? question.cells : ["*"];
    const asked = { ...question, cells, cdn: options.cdn, root: options.root };
    const { snippet, leftOut } = await planSnippet(store, notebook, asked);
    return JSON.stringify({ preloads: snippet.preloads, warnings: leftOut } satisfies PreloadAnswer);
  }

  const files: Served = new Map<string, Uint8Array | typeof preloads>([
    ["index.html", Buffer.from(pageOf(`Pick from ${offer.title}`, "picker.js"))],
    ["preview.html", Buffer.from(pageOf("Preview", "preview.js"))],
    ["offer.json", Buffer.from(JSON.stringify(offer))],
    ["preloads.json", preloads],
    ...Array.from(module.files, ([path, bytes]) => [`notebook/${path}`, bytes] as const),
    ...(await (scripts ??= readScripts())),
  ]);
  return { files, warnings: module.warnings };
}

let scripts: ReturnType<typeof readScripts> | undefined;

async function readScripts(): Promise<(readonly [string, Uint8Array])[]> {
  const ours = (await readdir(`${RUNTIME}..`)).filter((name) => /^nb-embed.*\.js$/.test(name));
  const paths = ["pick/picker.js", "pick/preview.js", ...ours.map((name) => `../${name}`)];
  return Promise.all(paths.map(async (path) => [basename(path), await readFile(RUNTIME + path)] as const));
}
