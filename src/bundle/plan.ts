// From a notebook and a choice of its cells to all that a bundler needs. Both doors build from this.

import { resolve } from "node:path";
import type { CellRef } from "../core/index.js";
import { type Choice, mapPaths } from "../store/options.js";
import type { NotebookFile } from "../analysis/model.js";
import { type Needs, findNeeds } from "../analysis/needs.js";
import { Notebooks } from "../analysis/notebooks.js";
import { Outline } from "../analysis/outline.js";
import { Files } from "../store/files.js";
import type { Store } from "../store/store.js";
import { shortHash } from "../store/write.js";
import { Linker, type Linked } from "./linker.js";

export interface Opened {
  /** What the lock calls it. */
  name: string;
  files: Files;
  notebooks: Notebooks;
  main: NotebookFile;
  outline: Outline;
}

export interface Plan extends Linked {
  title: string;
  /** The cells to show. */
  shown: CellRef[];
  opened: Opened;
  needs: Needs;
  /** For a command to print. A page's console has its own. */
  hints: string[];
}

export interface PlanOptions extends Choice {
  /** Names that the page overrides, as their attributes spell them. Those that the notebook has are kept. */
  inputs?: string[] | undefined;
  /** Keep every cell, and only show the chosen ones. */
  keepAll?: boolean | undefined;
  /** What cannot be had fails the cell that asks for it, if that runs, and not the build. */
  lenient?: boolean | undefined;
  /** Collects the files on disk that were read or looked for, also if it fails. */
  watched?: Set<string> | undefined;
}

/** Reads the notebook's own file, and no more. */
export async function openStatic(
  store: Store,
  given: string,
  root?: string,
  watched?: Set<string>,
): Promise<Opened> {
  const files = new Files(store, root && resolve(root), watched);
  const { url, name } = await files.locate(given);
  const notebooks = new Notebooks(files);
  const main = await notebooks.at(url);
  return { name, files, notebooks, main, outline: new Outline(main.modules[0]!) };
}

export const titleOf = ({ main, name }: Opened): string =>
  main.title ?? name.replace(/\/(?:index\.\w+)?$/, "").replace(/^\..*\//, "");

/** A number on a command line or in a query is a source cell's id if one has it, else an index. */
export function refsOf({ outline }: Opened, cells: CellRef[]): CellRef[] {
  return cells.map((ref) =>
    typeof ref === "string" && /^\d+$/.test(ref) && !outline.find(ref) ? Number(ref) : ref,
  );
}

export async function needsOf(
  { main, notebooks, outline }: Opened,
  cells: CellRef[] | undefined,
  isLenient = false,
): Promise<Needs> {
  const roots = cells && !main.opaque ? cells.map((ref) => outline.variableOf(ref)) : "all";
  return findNeeds(notebooks, main.modules[0]!, roots, isLenient);
}

export async function planNotebook(store: Store, given: string, options: PlanOptions): Promise<Plan> {
  const opened = await openStatic(store, given, options.root, options.watched);
  const { outline, main, name } = opened;
  const shown =
    options.cells?.length && !options.cells.includes("*") ? refsOf(opened, options.cells) : undefined;
  const overridden = (options.inputs ?? [])
    .map((spelling) => outline.matchInput(spelling))
    .filter((each) => outline.find(each));
  const effects = shown && options.effects ? outline.effectsOf(shown) : [];
  if (!main.opaque) shown?.forEach((ref) => outline.variableOf(ref));
  const cells = shown && !options.keepAll ? [...new Set([...shown, ...overridden])] : undefined;

  const choice = mapPaths({ ...options, cells }, (path) => resolve(path));
  const build = {
    notebook: name,
    lenient: options.lenient || undefined,
    ...mapPaths(choice, (path) => store.pathInLock(path)),
  };
  const needs = await needsOf(opened, cells && [...cells, ...effects], options.lenient);
  const linked = await new Linker(
    store,
    opened,
    needs,
    choice,
    `nb-embed:${shortHash(JSON.stringify(build))}/`,
  ).link();
  store.lock.addBuild(build);
  for (const ref of shown ?? []) {
    const other = typeof ref === "string" && /^\d+$/.test(ref) && outline.find(Number(ref));
    if (other && other !== outline.find(ref))
      linked.notes.push(
        `${ref} is taken as a cell's id. Another cell has that index: choose it by its name or id.`,
      );
  }
  const hints = shown && !options.effects && !main.opaque ? outline.effectsHint(shown) : [];
  return { ...linked, hints, title: titleOf(opened), shown: shown ?? outline.whole, opened, needs };
}
