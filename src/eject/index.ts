// A notebook as a page of plain JavaScript, with no runtime.

import { posix as paths } from "node:path";
import { NotebookError } from "../shared/error.js";
import type { CellRef } from "../core/index.js";
import { requirePeers } from "../bundle/peers.js";
import { knownCells, needsOf } from "../bundle/plan.js";
import { Problems } from "../bundle/problems/problems.js";
import { type Variable, hasSourceLibrary, withHeld } from "../analysis/model.js";
import { type Opened, openToRead, refsOf, titleOf } from "../analysis/open.js";
import type { Node } from "../analysis/syntax.js";
import { missingInLock } from "../store/kept-going.js";
import { unusedReplacements } from "../store/replacements.js";
import type { Store } from "../store/store.js";
import type { Page } from "./bindings.js";
import { type Cell, type Unit, originOf } from "./cells.js";
import { isHolder, markupOf, withFiles } from "./document.js";
import { type EjectOptions, Ejection } from "./ejection.js";
import type { Folder } from "./folder.js";
import { format } from "./prettify.js";
import { bodyOf, shapeOf } from "./forms.js";
import { Graph } from "./graph.js";
import { PLAIN_LIBRARY } from "./plain-declarations.js";
import { Isolation } from "./isolation.js";
import { Kinds } from "./kinds.js";
import { type Part, pageOf } from "./page.js";
import { writePlainLibrary } from "./write-plain-library.js";
import { Writer } from "./writer.js";

export interface Ejected {
  folder: Folder;
  warnings: string[];
  /** The files on disk that it was made from. */
  sources: Set<string>;
}

export async function eject(store: Store, given: string, options: EjectOptions): Promise<Ejected> {
  const sources = new Set<string>();
  if (options.offline) requirePeers(["rolldown"]);
  const opened = await openToRead(store, given, options, sources);
  const { outline, main } = opened;
  const problems = new Problems(opened.files, options, missingInLock(store.lock, opened.name));
  if (main.opaque) {
    const message = `Line ${main.syntax.lineOf(main.opaque)} defines cells in a way that cannot be followed, so it cannot be ejected. Use build.`;
    problems.add({ file: main }, new NotebookError("format", message), undefined, true);
    problems.check();
  }
  const chosen =
    options.cells?.length && !options.cells.includes("*") ? refsOf(opened, options.cells) : undefined;
  const known = chosen ? knownCells(opened, chosen, problems) : outline.whole;
  const run = chosen && options.effects ? outline.effectsOf(known) : [];
  const needs = await needsOf(opened, [...known, ...run], problems);
  const ejection = new Ejection(store, opened, needs, problems, options);
  const { folder, importMap } = ejection;

  const graph = new Graph(main.modules[0]!, ejection);
  for (const index of run) graph.need(outline.variableOf(index));
  const shown = [...run.filter((index) => outline.isStyle(index)), ...(chosen ?? known)];
  const { places, order, cellsOfHeld } = placesOf(opened, graph, shown);
  const cells = graph.complete();
  const kinds = new Kinds(cells);
  // In a whole notebook, a function or a library is there for the other cells.
  for (const cell of chosen ? [] : [...places.keys()])
    if (kinds.of(cell).kind === "function" || isLibrary(cell)) places.delete(cell);

  const [pagePath, libraryPath] = ["index.html", PLAIN_LIBRARY].map((path) => folder.reserve(path));
  const page: Page = { ejection, kinds, places, isolation: new Isolation(cells, [...places.keys()], kinds) };
  const writers = new Map<Unit, Writer>();
  for (const unit of [...graph.units].reverse())
    writers.set(unit, new Writer(unit, folder.reserve(fileNameOf(unit)), page, writers));
  const parts: Part[] = [];
  for (const each of order) {
    const markup = "module" in each && markupOf(each, (held) => places.get(cellsOfHeld.get(held)!));
    if (markup) parts.push({ markup: await withFiles(markup, main.url, ejection) });
    else if (places.has(each as Cell)) parts.push(places.get(each as Cell)!);
  }
  const hasMath = parts.some((part) => typeof part === "object" && part.markup.includes('class="nb-math'));
  if (hasMath) ejection.declarationUsers.set("typeset", []);
  const texts = new Map<string, string>();
  for (const [{ importer }, writer] of writers) {
    const math =
      hasMath && !importer ? `\n\n${writer.scope.import({ from: PLAIN_LIBRARY, name: "typeset" })}();` : "";
    texts.set(writer.path, (await writer.text()) + math);
  }
  warnOfCopies(graph.units, ejection);

  const imports = [...writers.values()].flatMap(({ scope }) => [...scope.imports.values()]);
  const declarations = imports.flatMap(({ from, name }) => (from === PLAIN_LIBRARY ? name : []));
  const code = [...texts.values()].join("\n");
  if (declarations.length > 0)
    texts.set(libraryPath!, await writePlainLibrary(declarations, code, ejection, hasSourceLibrary(main)));
  problems.check();

  await importMap.finish();
  const libraries = new Set(imports.flatMap(({ from }) => (from.startsWith(".") ? [] : from)));
  folder.files.set(pagePath!, pageOf(titleOf(opened), importMap, parts, main.dialect, code, [...libraries]));
  for (const [path, text] of texts) folder.files.set(path, await format(text));

  const hints = chosen && !options.effects ? outline.effectsHint(known) : [];
  hints.push(...unusedReplacements(options, [opened.replacements]));
  return { folder, sources, warnings: [...ejection.warnings, ...hints, problems.summary ?? []].flat() };
}

/** A file that is imported in several ways is written out for each, and so is what it has outside its cells. */
function warnOfCopies(units: Unit[], ejection: Ejection): void {
  const outer = units.flatMap(({ cells }) => cells.filter(({ form }) => form.type === "file"));
  for (const cell of outer)
    if (outer.some((other) => other !== cell && other.unit.module.file === cell.unit.module.file))
      ejection.warn(cell, "is copied into several modules, which do not share its variables");
}

interface Layout {
  places: Map<Cell, string>;
  /** What the page has, from the top: cells, and the variables that hold a document's text. */
  order: Set<Cell | Variable>;
  cellsOfHeld: Map<Variable, Cell>;
}

/** Adds the cells to the graph, and names a place on the page for each that has something to show. */
function placesOf({ outline }: Opened, graph: Graph, refs: CellRef[]): Layout {
  const layout: Layout = { places: new Map(), order: new Set(), cellsOfHeld: new Map() };
  const { places, order, cellsOfHeld } = layout;
  for (const ref of refs) {
    const variable = outline.find(ref);
    if (!variable) {
      const cell = graph.lack(String(ref), outline.unknownCell(ref).message);
      places.set(cell, String(ref));
      order.add(cell);
    } else if (isHolder(variable)) {
      order.add(variable);
      for (const held of withHeld([variable])) if (!isHolder(held)) cellsOfHeld.set(held, place(held));
    } else order.add(place(variable, ref));
  }
  return layout;

  function place(variable: Variable, ref?: CellRef): Cell {
    // Each name of a source cell that displays stands for what it displays.
    const displays = bodyOf(variable).sourceInfo?.displays && !variable.imported;
    const cell = graph.need(displays ? bodyOf(variable) : variable);
    const label = cell.name ?? variable.sourceInfo?.cell.label ?? "";
    const name =
      typeof ref === "string" && !/^\d+$/.test(ref) ? ref : isOneOfSeveral(label, variable) ? "" : label;
    const isFree = /^\D/.test(name) && ![...places.values()].includes(name);
    if (!places.has(cell) && (displays || variable.sourceInfo?.role !== "body"))
      places.set(cell, isFree ? name : `cell-${places.size + 1}`);
    return cell;
  }
}

/** Such a declaration, often `width`, does not say what its cell shows. */
function isOneOfSeveral(name: string, variable: Variable): boolean {
  const shape = variable.sourceInfo?.role === "body" && shapeOf(variable);
  const declared = typeof shape === "object" && shape.form.type === "statements" ? shape.form.declared : [];
  return declared.length > 1 && declared.includes(name);
}

function isLibrary(cell: Cell): boolean {
  const { form, unit } = originOf(cell);
  const { syntax } = unit.module.file;
  function gives(node: Node): boolean {
    if (node.type === "AwaitExpression") return gives(node.argument);
    if (node.type === "MemberExpression") return gives(node.object);
    if (node.type !== "CallExpression") return node.type === "ImportExpression";
    const { object, method = "" } = syntax.methodCall(node) ?? {};
    if (/^(?:then|catch)$/.test(method)) return gives(object!);
    return !object
      ? /^require\b/.test(syntax.textOf(node))
      : /^modules\$*\.import$/.test(syntax.textOf(node.callee));
  }
  return form.type === "expression" && gives(form.node);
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
