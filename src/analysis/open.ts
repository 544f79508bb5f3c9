// A notebook that a user names, opened to be read and not run.

import { resolve } from "node:path";
import type { CellRef } from "../core/index.js";
import { Files } from "../store/files.js";
import type { Choice } from "../store/options.js";
import { Replacements } from "../store/replacements.js";
import type { Store } from "../store/store.js";
import type { NotebookFile } from "./model.js";
import { Notebooks } from "./notebooks.js";
import { Outline } from "./outline.js";

export interface Opened {
  /** What the lock calls it. */
  name: string;
  /** Of the file that a page starts from, which may only pass on `main`. */
  url: string;
  files: Files;
  replacements: Replacements;
  notebooks: Notebooks;
  main: NotebookFile;
  outline: Outline;
}

/** Reads the notebook's own file, and no more. */
export async function openToRead(
  store: Store,
  given: string,
  choice: Pick<Choice, "root" | "libraries" | "urls">,
  watched?: Set<string>,
): Promise<Opened> {
  const files = new Files(store, choice.root && resolve(choice.root), watched);
  const replacements = new Replacements(choice);
  const { url, name } = await files.locate(given);
  const notebooks = new Notebooks(files, replacements);
  const main = await notebooks.at(url);
  return { name, url, files, replacements, notebooks, main, outline: new Outline(main.modules[0]!) };
}

export const titleOf = ({ main, name }: Opened): string =>
  main.title ?? name.replace(/\/(?:index\.\w+)?$/, "").replace(/^\..*\//, "");

/** A number on a command line or in a query is a source cell's id if one has it, else an index. */
export function refsOf({ outline }: Opened, cells: CellRef[]): CellRef[] {
  return cells.map((ref) =>
    typeof ref === "string" && /^\d+$/.test(ref) && !outline.find(ref) ? Number(ref) : ref,
  );
}
