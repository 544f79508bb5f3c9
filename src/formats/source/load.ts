// From source to cells that can run, in a browser. Loaded with the compiler.

import { type Function as Fn, parseExpressionAt } from "acorn";
import { applyEdits } from "../../shared/edits.js";
import { NotebookError, messageOf } from "../../shared/error.js";
import { decode } from "../../data/read/decode.js";
import type { Download } from "../../library/download.js";
import type { Define } from "../definition.js";
import { html } from "../html/index.js";
import { type CompiledCell, type RunnableCell, type SourceCell, givenIn } from "./cell.js";
import { compileCells } from "./compiler/compile.js";
import { defineSourceNotebook } from "./notebook.js";
import { takingOverrides } from "./compiler/own-overrides.js";
import { adviceFor } from "../status-advice.js";
import { sourceFormatOf } from "./formats.js";

/** Without a file, a notebook with no cells. */
export async function loadSource(url?: string, file?: Promise<Download>): Promise<Define> {
  return defineSourceNotebook(url ? await cellsOfFile(url, file!) : [], url);
}

async function cellsOfFile(url: string, file: Promise<Download>): Promise<RunnableCell[]> {
  if (!globalThis.DOMParser) {
    const advice = `In Node, use compileNotebook from "nb-embed/compiler"`;
    throw new NotebookError(
      "format",
      `${url} is a notebook's source, and reading it needs a page. ${advice}.`,
    );
  }
  const { bytes } = await file.catch((cause: unknown) => {
    const { cause: response } = cause as Error;
    const advice =
      response instanceof Response
        ? adviceFor(response.status)
        : "Check that it is served over HTTP, and to this origin (CORS)";
    throw new NotebookError("load", `Could not load ${url}: ${messageOf(cause)}. ${advice}.`, { cause });
  });
  const text = decode(new Uint8Array(bytes), { subject: url, warn: console.warn });
  const parseHtml = (source: string): Document => new DOMParser().parseFromString(source, "text/html");
  return toRunnable((await (sourceFormatOf(url) ?? html).read(text, url, parseHtml)).cells);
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
