// A notebook that a user names, opened to be read and not run.

import { resolve } from "node:path";
import type { CellRef } from "../core/index.js";
import { Files } from "../store/files.js";
import type { Choice } from "../store/options.js";
import type { Store } from "../store/store.js";
import type { NotebookFile } from "./model.js";
import { Notebooks } from "./notebooks.js";
import { Outline } from "./outline.js";

export interface Opened {
  /** What the lock calls it. */
  name: string;
  files: Files;
  notebooks: Notebooks;
  main: NotebookFile;
  outline: Outline;
}

/** Reads the notebook's own file, and no more. `urls` are for the notebooks that it imports. */
export async function openToRead(
  store: Store,
  given: string,
  root?: string,
  watched?: Set<string>,
  urls?: Choice["urls"],
): Promise<Opened> {
  const files = new Files(store, root && resolve(root), watched);
  const { url, name } = await files.locate(given);
  const notebooks = new Notebooks(files, urls);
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
