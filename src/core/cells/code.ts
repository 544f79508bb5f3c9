// A cell's code as its author wrote it, for people to read.

import { SOURCES } from "../../formats/definition.js";
import { importChunk } from "../../shared/error.js";
import { LiveNotebook } from "../notebook.js";
import { definitionOf, sourceInfoOf } from "../runtime/internals.js";
import { originOf } from "../runtime/walk.js";
import { functionBody } from "./function-body.js";
import type { CellRef } from "./names.js";

export interface Code {
  text: string;
  mode: string;
}

/** By index, what a build has kept of the functions that it minified. */
type Sources = Record<number, string | undefined>;

const kept = new WeakMap<object, Promise<unknown> | Sources>();

/** Nothing while that has to be fetched. `onFetched` is called then, and the notebook is not settled before. */
export function codeOf(
  notebook: Pick<LiveNotebook, "cellOf">,
  ref: CellRef,
  onFetched: () => void,
): Code | undefined {
  const cell = notebook.cellOf(ref);
  if (cell?.text !== undefined) return { text: cell.text, mode: cell.mode! };
  if (!cell || !(notebook instanceof LiveNotebook)) return undefined;

  const { index, imported, definition } = cell;
  const load = notebook.definition.bundled?.[SOURCES] as (() => Promise<{ default: Sources }>) | undefined;
  if (load && !kept.has(load)) {
    const keep = (sources: Sources): unknown => kept.set(load, sources);
    const giveUp = (error: unknown): unknown => (console.warn(error), keep({}));
    kept.set(
      load,
      importChunk("the cells' source", load()).then((module) => keep(module.default), giveUp),
    );
  }
  const sources = load && kept.get(load);
  if (sources instanceof Promise) return void notebook.waitFor(sources.then(onFetched));

  const origin = imported ? originOf(notebook.variableOf(ref)!) : undefined;
  const written = origin && sourceInfoOf(origin)?.cell;
  if (written?.text !== undefined) return { text: written.text, mode: written.mode };
  const own = (origin ? definitionOf(origin) : definition)!;
  return { text: (cell.isAdded ? undefined : sources?.[index!]) ?? functionBody(String(own)), mode: "js" };
}
