// A notebook as a page of plain JavaScript, with no runtime.

import { posix as paths } from "node:path";
import type { CellRef } from "../core/index.js";
import { isStyleOnly } from "../core/source-text.js";
import { type Opened, needsOf, openStatic, refsOf, titleOf } from "../bundle/plan.js";
import type { Variable } from "../analysis/model.js";
import { STYLE, escapeHtml } from "../bundle/site/page.js";
import type { Store } from "../store/store.js";
import { helperPackage } from "./builtins.js";
import { type Cell, Graph, type Unit, originOf } from "./cells.js";
import { type EjectOptions, Ejection } from "./ejection.js";
import type { Folder } from "./folder.js";
import { format } from "./format.js";
import { bodyOf, shapeOf } from "./forms.js";
import { HELPERS, helpersText, membersOfHelper } from "./helpers.js";
import type { ImportMap } from "./import-map.js";
import { Kinds } from "./kinds.js";
import { type Page, Writer } from "./writer.js";

export interface Ejected {
  folder: Folder;
  warnings: string[];
  /** The files on disk that it was made from. */
  sources: Set<string>;
}

export async function eject(store: Store, given: string, options: EjectOptions): Promise<Ejected> {
  const sources = new Set<string>();
  const opened = await openStatic(store, given, options.root, sources);
  const { outline, main } = opened;
  const chosen =
    options.cells?.length && !options.cells.includes("*") ? refsOf(opened, options.cells) : undefined;
  const [shown, run] = [chosen ?? outline.whole, chosen && options.effects ? outline.effectsOf(chosen) : []];
  const ejection = new Ejection(store, opened, await needsOf(opened, [...shown, ...run]), options);
  const { folder, importMap } = ejection;

  const graph = new Graph(main.modules[0]!, ejection.refuse);
  const isStyle = (index: number): boolean =>
    isStyleOnly(outline.rows.find((row) => row.index === index)!.source);
  for (const index of run) graph.need(outline.variableOf(index));
  const places = placesOf(opened, graph, [...run.filter(isStyle), ...shown]);
  const kinds = new Kinds(graph.complete());
  // In a whole notebook, a function or a library is there for the other cells.
  for (const cell of chosen ? [] : [...places.keys()])
    if (kinds.of(cell).kind === "function" || isLibrary(cell)) places.delete(cell);

  const [pagePath, helpersPath] = ["index.html", HELPERS].map((path) => folder.reserve(path));
  const page: Page = { ejection, kinds, places, writers: new Map() };
  for (const unit of [...graph.units].reverse())
    page.writers.set(unit, new Writer(unit, folder.reserve(fileNameOf(unit)), page));
  const texts = new Map<string, string>();
  for (const writer of page.writers.values()) texts.set(writer.path, await writer.text());

  const helpers = [...page.writers.values()].flatMap(({ scope }) =>
    [...scope.imports.values()].flatMap(({ from, name }) => (from === HELPERS ? name : [])),
  );
  if (helpers.length > 0) {
    const code = [...texts.values()].join("\n");
    const readers = [...membersOfHelper("Attachment")].filter((name) =>
      new RegExp(String.raw`\.${name}\s*\(|["'\`]${name}["'\`]`).test(code),
    );
    const members = new Map([...ejection.members, ["Attachment", new Set(readers)]]);
    texts.set(
      helpersPath!,
      await helpersText(helpers, members, (name) =>
        importMap.package(helperPackage(name, main.format === "source")),
      ),
    );
  }
  await importMap.finish();
  folder.files.set(
    pagePath!,
    pageOf(titleOf(opened), importMap, [...places.values()], [...texts.values()].join("\n")),
  );
  for (const [path, text] of texts) folder.files.set(path, await format(text));

  const hints = chosen && !options.effects ? outline.effectsHint(chosen) : [];
  return { folder, sources, warnings: [...ejection.warnings, ...hints] };
}

/** Adds the cells to the graph, and names a place on the page for each that has something to show. */
function placesOf({ outline }: Opened, graph: Graph, refs: CellRef[]): Map<Cell, string> {
  const places = new Map<Cell, string>();
  for (const ref of refs) {
    const variable = outline.variableOf(ref);
    // Each name of a source cell that displays stands for what it displays.
    const displays = bodyOf(variable).part?.displays && !variable.imported;
    const cell = graph.need(displays ? bodyOf(variable) : variable);
    const label = cell.name ?? variable.part?.cell.label ?? "";
    const name =
      typeof ref === "string" && !/^\d+$/.test(ref) ? ref : isOneOfSeveral(label, variable) ? "" : label;
    const isFree = /^\D/.test(name) && ![...places.values()].includes(name);
    if (!places.has(cell) && (displays || variable.part?.role !== "body"))
      places.set(cell, isFree ? name : `cell-${places.size + 1}`);
  }
  return places;
}

/** Such a declaration, often `width`, does not say what its cell shows. */
function isOneOfSeveral(name: string, variable: Variable): boolean {
  const shape = variable.part?.role === "body" && shapeOf(variable);
  const declared = typeof shape === "object" && shape.form.type === "statements" ? shape.form.declared : [];
  return declared.length > 1 && declared.includes(name);
}

function isLibrary(cell: Cell): boolean {
  const { form, unit } = originOf(cell);
  return (
    form.type === "expression" &&
    /^\(*(?:await\s+)?(?:require|(?:modules\$*\.)?import)\b/.test(unit.module.file.syntax.textOf(form.node))
  );
}

/** By its title, else by its file, else by what is taken from it. An export's file is named by a hash. */
function fileNameOf({ importer, module, cells }: Unit): string {
  if (!importer) return "main.js";
  const { title, url, modules } = module.file;
  const base = paths.basename(new URL(url).pathname).replace(/(?:@\d+)?\.\w+$/, "");
  const own = module === modules[0] ? [title, /^(?:index|[\da-f]{16})$/.test(base) ? "" : base] : [];
  const taken = cells.find(({ users }) => users.some(({ unit }) => unit === importer))?.name;
  const slugs = [...own, taken].map((text) =>
    text
      ?.toLowerCase()
      .match(/[a-z\d]+/g)
      ?.slice(0, 5)
      .join("-"),
  );
  return `${slugs.find(Boolean) ?? "notebook"}.js`;
}

function pageOf(title: string, { imports, stylesheets }: ImportMap, places: string[], code: string): string {
  const map = JSON.stringify({ imports: Object.fromEntries(imports) }, null, 2).replaceAll("<", "\\u003c");
  // Inputs takes its fonts from these.
  const fonts =
    [...stylesheets].length > 0 && imports.has("@observablehq/inputs")
      ? [":root{--sans-serif:system-ui,sans-serif;--monospace:ui-monospace,monospace}"]
      : [];
  const rules = [
    ...fonts,
    STYLE,
    "[data-cell]{margin-block:0.5rem}",
    "[data-cell] > samp, [data-cell] > figure{display:block;margin:0}",
  ].map((rule) => `  ${rule.replace(/[{;:](?!root)/g, "$& ").replace(/\{|\}/g, " $&")}`);
  // Only where a link needs one, since a cell may give the same id to an element of its own.
  const linked = new Set(
    Array.from(code.matchAll(/(?:\]\(|href=\\?["']?)#([\p{ID_Continue}$-]+)/gu), ([, name]) => name),
  );
  const idOf = (place: string): string => {
    const name = place.replace(/^viewof /, "");
    return linked.delete(name) ? ` id="${escapeHtml(name)}"` : "";
  };
  return [
    "<!doctype html>",
    '<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<title>${escapeHtml(title)}</title>`,
    '<link rel="icon" href="data:,">',
    ...Array.from(stylesheets, (href) => `<link rel="stylesheet" href="${escapeHtml(href)}">`),
    `<style>\n${rules.join("\n")}\n</style>`,
    ...(imports.size > 0 ? [`<script type="importmap">\n${map}\n</script>`] : []),
    '<script type="module" src="main.js"></script>',
    "",
    "<main>",
    ...places.map((name) => `  <div${idOf(name)} data-cell="${escapeHtml(name)}"></div>`),
    "</main>\n",
  ].join("\n");
}
