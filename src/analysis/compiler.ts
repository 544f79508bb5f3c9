// `nb-embed/compiler`: the browser's compile step, for Node.

import { decode } from "../data/read/decode.js";
import type { Define } from "../formats/definition.js";
import { html } from "../formats/html/index.js";
import type { CompiledCell } from "../formats/source/cell.js";
import { compileCells } from "../formats/source/compiler/compile.js";
import { runnable } from "../formats/source/load.js";
import { defineSourceNotebook } from "../formats/source/notebook.js";
import { sourceFormatOf } from "../formats/source/formats.js";
import { parseTags } from "./html.js";

export type { CompiledCell };

export interface CompiledNotebook {
  title: string | undefined;
  /** Plain data. */
  cells: CompiledCell[];
  /** Makes this a module that `openNotebook` takes. */
  default: (runtime: never, observer: never) => unknown;
}

/** Compiles a Notebooks 2.0 file, and runs none of it. Relative addresses in it will be relative to `url`. */
export async function compileNotebook(
  source: string | Uint8Array,
  url?: string | URL,
): Promise<CompiledNotebook> {
  const subject = String(url ?? "The source");
  const text = typeof source === "string" ? source : decode(source, { subject, warn: console.warn });
  const file = await (sourceFormatOf(subject) ?? html).read(text, subject, parseTags);
  const cells = await compileCells(file.cells);
  const define: Define = (...args) => defineSourceNotebook(cells.map(runnable), url && String(url))(...args);
  return { title: file.title, cells, default: define };
}
