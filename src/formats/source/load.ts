// From source to cells that can run, in a browser. Loaded with the compiler.

import { type Function as Fn, parseExpressionAt } from "acorn";
import { applyEdits } from "../../shared/edits.js";
import { NotebookError } from "../../shared/error.js";
import { decode } from "../../data/read/decode.js";
import type { Shipped } from "../../library/attachments/source.js";
import { type Download, download } from "../../library/download.js";
import type { Define } from "../definition.js";
import { html } from "../html/index.js";
import { type CompiledCell, type RunnableCell, type SourceCell, givenIn } from "./cell.js";
import { compileCells } from "./compiler/compile.js";
import { defineSourceNotebook } from "./notebook.js";
import { takingOverrides } from "./compiler/own-overrides.js";
import { notLoaded } from "../status-advice.js";
import type { Surroundings } from "./format.js";
import { sourceFormatOf } from "./formats.js";

export { chooseEntry } from "../archive/entry.js";

/** Without a file, a notebook with no cells. */
export async function load(url?: string, file?: Promise<Download>): Promise<Define> {
  if (!url) return defineSourceNotebook([]);
  if (!globalThis.DOMParser) {
    const advice = `In Node, use compileNotebook from "nb-embed/compiler"`;
    throw new NotebookError(
      "format",
      `${url} is a notebook's source, and reading it needs a page. ${advice}.`,
    );
  }
  const text = await textOf(url, file!).catch((cause: unknown) => Promise.reject(notLoaded(url, cause)));
  const has = (address: string): Promise<boolean> =>
    fetch(address, { method: "HEAD" }).then(
      ({ ok, headers }) => ok && !isHomePage(address, headers.get("content-type") ?? ""),
      () => false,
    );
  return defineSource(text, { url, has, read: (address) => textOf(address, download(address)) });
}

export async function defineSource(text: string, around: Surroundings, shipped?: Shipped): Promise<Define> {
  const { url } = around;
  const parseHtml = (source: string): Document => new DOMParser().parseFromString(source, "text/html");
  const { cells, notes = [] } = await (sourceFormatOf(url) ?? html).read(text, url, parseHtml, around);
  for (const note of notes) console.warn(`nb-embed: in ${url}: ${note}`);
  return defineSourceNotebook(await toRunnable(cells), url, shipped);
}

/** Many servers answer for a missing file with their home page and a status of 200. */
const isHomePage = (url: string, type: string): boolean =>
  type.startsWith("text/html") && /\.(?!html?$|php$|aspx?$|jsp$)\w+$/i.test(new URL(url).pathname);

async function textOf(url: string, file: Promise<Download>): Promise<string> {
  const { bytes, type } = await file;
  const text = decode(new Uint8Array(bytes), { subject: url, warn: console.warn });
  if (/^\s*<(?:!doctype )?html/i.test(text) && isHomePage(url, type))
    throw new Error("the server sent an HTML page instead");
  return text;
}

export async function toRunnable(cells: SourceCell[]): Promise<RunnableCell[]> {
  return (await compileCells(cells)).map(runnable);
}

export const runnable = (cell: CompiledCell): RunnableCell => ({
  ...cell,
  code: cell.code ? evaluate(finalCode(cell.code, cell)) : undefined,
});

function finalCode(code: string, cell: CompiledCell): string {
  if (givenIn(cell).length === 0) return code;
  const fn = parseExpressionAt(code, 0, { ecmaVersion: "latest", sourceType: "module" });
  return applyEdits(code, takingOverrides(code, fn as Fn, cell));
}

function evaluate(code: string): RunnableCell["code"] {
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- Running source is what was asked for.
    return (new Function(`"use strict"; return ${code}`) as () => RunnableCell["code"])();
  } catch (cause) {
    // Syntax that the parser knows and this browser does not fails its own cell.
    if (cause instanceof SyntaxError) return () => () => Promise.reject(cause);
    const problem = "The page's content security policy does not let a notebook's source run";
    throw new NotebookError(
      "load",
      `${problem}. Add 'unsafe-eval' to script-src, or use a compiled notebook.`,
      { cause },
    );
  }
}
