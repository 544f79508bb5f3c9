// What stands for each built-in in an ejected page.

import * as classic from "@observablehq/stdlib/src/dependencies.js";
import { rowsFor } from "../library/catalogue/index.js";
import type { PlainForm } from "../library/catalogue/row.js";
import type { Pin } from "../library/npm/pin.js";
import { SOURCE_PINS as source } from "../library/npm/source-pins.js";
import { parseSpecifier } from "../library/npm/specifier.js";

export interface Package {
  /** With its version. */
  library: string;
  /** The path of a stylesheet in it. */
  style?: string;
}

/** A plain form, in which an import has its package. */
export type Builtin = (Package & { name: string }) | Exclude<PlainForm, { name: string }>;

/** The names that each cell has its own of. */
export const LOCALS = ["invalidation", "visibility", "display", "view"];

const NEEDS_NOTEBOOK = "which needs a running notebook. Use build";
const NEEDS_SERVER = "which needs a server. Put what it gives in a cell or a file";

/** What cells get from the notebook or its host, and not from the library. */
const FROM_HOST = new Map<string, Builtin | string>([
  ["width", { declaration: "width", isLive: true }],
  ["Notebook", NEEDS_NOTEBOOK],
  ["@variable", NEEDS_NOTEBOOK],
  ["Secret", NEEDS_SERVER],
  ["DatabaseClient", NEEDS_SERVER],
  ["Interpreter", NEEDS_SERVER],
]);

function packageOf(pin: Pin): string {
  const { name, version } = parseSpecifier(pin.resolve())!;
  return `${name}@${version}`;
}

/** A string is the reason for refusing it, and the cure. */
export function builtinFor(name: string, isSource: boolean): Builtin | string | undefined {
  const row = rowsFor(name, isSource).find(({ npm, eject }) => npm ?? eject);
  if (!row) return FROM_HOST.get(name);
  const form = row.eject ?? { name: "*" };
  if (typeof form === "string" || !("name" in form)) return form;
  const { from = row.npm!, ...imported } = form;
  return { ...imported, library: packageOf(from) };
}

/** What the files in plain-library/ import, by name. Where the standard library has one too, it is at that version. */
export function importedByPlainLibrary(name: string, isSource: boolean): Package {
  const libraries: Record<string, string> = {
    "@duckdb/duckdb-wasm": packageOf(isSource ? source.duckdb : classic.duckdb),
    "@observablehq/runtime": "@observablehq/runtime@5.9.9",
    "@sindresorhus/slugify": "@sindresorhus/slugify@2.2.1",
    "@viz-js/viz": packageOf(source.viz),
    "apache-arrow": packageOf(isSource ? source.arrow : classic.arrow11),
    "d3-dsv": "d3-dsv@3.0.2",
    "d3-require": "d3-require@1.3.0",
    katex: isSource ? packageOf(source.katex) : "katex@0.11.1",
    "markdown-it": "markdown-it@14.3.3",
    "markdown-it-anchor": "markdown-it-anchor@9.2.1",
    marked: packageOf(classic.marked),
  };
  return { library: libraries[name]!, ...(name === "katex" && { style: "dist/katex.min.css" }) };
}
