// From a notebook and a choice of its cells to all that a bundler needs. Both doors build from this.

import { resolve } from "node:path";
import type { CellRef } from "../core/index.js";
import { type Choice, mapPaths } from "../store/options.js";
import { labelOf } from "../analysis/model.js";
import { type Needs, findNeeds } from "../analysis/needs.js";
import { type Opened, openToRead, refsOf, titleOf } from "../analysis/open.js";
import { missingInLock, recordBuild } from "../store/kept-going.js";
import { unusedReplacements } from "../store/replacements.js";
import type { Store } from "../store/store.js";
import { shortHash } from "../store/write.js";
import { startBuild } from "./link/build.js";
import { Linker, type Linked } from "./link/linker.js";
import { Output } from "./link/output.js";
import { type Problem, type ProblemOptions, Problems } from "./problems/problems.js";

export interface Plan extends Linked {
  title: string;
  /** The cells to show. */
  shown: CellRef[];
  /** All cells are to be shown, and only running the notebook tells what they are. */
  hasUnknownCells: boolean;
  opened: Opened;
  needs: Needs;
  /** For a command to print. A page's console has its own. */
  hints: string[];
  /** What it went on without. The notes have a summary of these. */
  problems: Problem[];
}

export interface PlanOptions extends Choice, ProblemOptions {
  /** Names that the page overrides, as their attributes spell them. Those that the notebook has are kept. */
  inputs?: string[] | undefined;
  /** Keep every cell, and only show the chosen ones. */
  keepAll?: boolean | undefined;
  /** If there are problems, list with them what is left for the page to fetch from elsewhere. */
  strict?: boolean | undefined;
  /** Collects the files on disk that were read or looked for, also if it fails. */
  watched?: Set<string> | undefined;
}

/** Those that the notebook has. Each of the others is a problem, and if none is left there is nothing to go on with. */
export function knownCells({ main, outline }: Opened, cells: CellRef[], problems: Problems): CellRef[] {
  if (main.opaque) return cells;
  const known = cells.filter((ref) => outline.find(ref));
  for (const ref of cells.filter((each) => !known.includes(each)))
    problems.add({ file: main }, outline.unknownCell(ref), undefined, known.length === 0);
  return known;
}

/** An import that cannot be read is added to `problems`, and is in the result's `failures`. Without them, it is thrown. */
export async function needsOf(
  { main, notebooks, outline }: Opened,
  cells: CellRef[] | undefined,
  problems?: Problems,
): Promise<Needs> {
  const roots = cells && !main.opaque ? cells.map((ref) => outline.variableOf(ref)) : "all";
  return findNeeds(notebooks, main.modules[0]!, roots, (error, link, module, variable) => {
    if (!problems) throw error;
    return problems.add({ file: module.file, variable }, error, { kind: "notebook", name: link.specifier! });
  });
}

/** A source cell that does not compile, or needs a server, fails in the page as it would unbuilt. */
function brokenCells({ files }: Opened, { variables }: Needs): string[] {
  const firsts = new Set(Array.from(variables, ({ source }) => source?.cell.problem && source.variables[0]));
  return [...firsts].flatMap((variable) =>
    variable
      ? `In ${files.labelOf(variable.module.file.url)}, ${labelOf(variable)} will fail in the page: ${variable.source!.cell.problem}.`
      : [],
  );
}

export async function planNotebook(store: Store, given: string, options: PlanOptions): Promise<Plan> {
  const resolved = mapPaths(options, (path) => resolve(path));
  const opened = await openToRead(store, given, resolved, options.watched);
  const { outline, main, name } = opened;
  const shown =
    options.cells?.length && !options.cells.includes("*") ? refsOf(opened, options.cells) : undefined;
  const overridden = (options.inputs ?? [])
    .map((spelling) => outline.matchInput(spelling))
    .filter((each) => outline.find(each));
  const problems = new Problems(opened.files, options, missingInLock(store.lock, name));
  const known = shown && knownCells(opened, shown, problems);
  const effects = known && options.effects ? outline.effectsOf(known) : [];
  const cells = known && !options.keepAll ? [...new Set([...known, ...overridden])] : undefined;

  const choice = { ...resolved, cells };
  const build = {
    notebook: name,
    lenient: options.lenient || undefined,
    ...mapPaths(choice, (path) => store.pathInLock(path)),
  };
  const needs = await needsOf(opened, cells && [...cells, ...effects], problems);
  // A notebook that the page loads by itself may use any member of a library, and any part of nb-embed.
  choice.wholeLibraries ||= [...needs.links].some(({ url }) => url);
  const output = new Output(`nb-embed:${shortHash(JSON.stringify(build))}/`);
  const linked = await new Linker(startBuild(store, { opened, needs, choice, problems, output })).link();
  if (options.strict && problems.all.length > 0) linked.unresolved.forEach((each) => problems.forbid(each));
  problems.check();
  linked.notes.push(...brokenCells(opened, needs));
  for (const { file } of needs.modules)
    linked.notes.push(...(file.notes ?? []).map((note) => `In ${opened.files.labelOf(file.url)}: ${note}`));
  if (problems.summary) linked.notes.push(problems.summary);
  recordBuild(store.lock, build, problems.missing);
  for (const ref of shown ?? []) {
    const other = typeof ref === "string" && /^\d+$/.test(ref) && outline.find(Number(ref));
    if (other && other !== outline.find(ref))
      linked.notes.push(
        `${ref} is taken as a cell's id. Another cell has that index: choose it by its name or id.`,
      );
  }
  const hints = known && !options.effects && !main.opaque ? outline.effectsHint(known) : [];
  hints.push(...unusedReplacements(choice, [opened.replacements]));
  return {
    ...linked,
    hints,
    problems: problems.all,
    title: titleOf(opened),
    shown: shown ?? outline.whole,
    hasUnknownCells: !shown && Boolean(main.opaque),
    opened,
    needs,
  };
}
