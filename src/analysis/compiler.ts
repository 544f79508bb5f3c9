// `nb-embed/compiler`: the browser's compile step, for Node.

import { readFile } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import { decode } from "../data/read/decode.js";
import type { Define } from "../formats/definition.js";
import { html } from "../formats/html/index.js";
import type { CompiledCell } from "../formats/source/cell.js";
import { compileCells } from "../formats/source/compiler/compile.js";
import { runnable } from "../formats/source/load.js";
import { defineSourceNotebook } from "../formats/source/notebook.js";
import { sourceFormatOf } from "../formats/source/formats.js";
import type { Surroundings } from "../formats/source/format.js";
import { download } from "../library/download.js";
import { parseTags } from "./html.js";

export type { CompiledCell };

export interface CompiledNotebook {
  title: string | undefined;
  /** Plain data. */
  cells: CompiledCell[];
  /** Makes this a module that `openNotebook` takes. */
  default: (runtime: never, observer: never) => unknown;
}

/** A document's includes and modules are read from beside it. */
function around(given: string | URL = "file:///"): Surroundings {
  const url = URL.canParse(String(given)) ? String(given) : pathToFileURL(String(given)).href;
  const read = async (address: string): Promise<string> => {
    const bytes = address.startsWith("file:")
      ? await readFile(new URL(address))
      : new Uint8Array((await download(address)).bytes);
    return decode(bytes, { subject: address, warn: console.warn });
  };
  return {
    url,
    read,
    has: (address) =>
      read(address).then(
        () => true,
        () => false,
      ),
  };
}

/** Compiles source, and runs none of it. `url` tells its format, and relative addresses in it will be relative to that. */
export async function compileNotebook(
  source: string | Uint8Array,
  url?: string | URL,
): Promise<CompiledNotebook> {
  const subject = String(url ?? "The source");
  const text = typeof source === "string" ? source : decode(source, { subject, warn: console.warn });
  const file = await (sourceFormatOf(subject) ?? html).read(text, subject, parseTags, around(url));
  for (const note of file.notes ?? []) console.warn(`nb-embed: in ${subject}: ${note}`);
  const cells = await compileCells(file.cells);
  const define: Define = (...args) => defineSourceNotebook(cells.map(runnable), url && String(url))(...args);
  return { title: file.title, cells, default: define };
}
