import * as Generators from "@observablehq/stdlib/src/generators/index.js";
import { html } from "@observablehq/stdlib/src/html.js";
import { now } from "@observablehq/stdlib/src/now.js";
import * as Promises from "@observablehq/stdlib/src/promises/index.js";
import { svg } from "@observablehq/stdlib/src/svg.js";
import { absolute, absoluteFolder } from "../data/url.js";
import { createFileAttachment } from "./attachments.js";
import { UrlFile } from "./file.js";
import { Mutable } from "./mutable.js";
import type { LibraryOptions } from "./options.js";
import { recommended } from "./recommended.js";
import { type Require, createRequire } from "./require.js";

/** What the parts of one notebook's standard library share. */
export interface Library {
  options: LibraryOptions;
  require: Require;
  /** Aborts when the notebook is disposed. */
  signal: AbortSignal;
}

const SAMPLES =
  "aapl alphabet cars citywages diamonds flare industries miserables olympians penguins pizza weather";

export function createLibrary(options: LibraryOptions, signal: AbortSignal): Library {
  return { options, signal, require: createRequire(options) };
}

/** Observable's classic standard library, less `width`. Each part is made when a running cell first needs it. */
export function classicBuiltins(library: Library): Record<string, () => unknown> {
  return {
    DOM: async () => (await import("./dom.js")).DOM,
    Files: async () => (await import("./dom.js")).Files,
    Generators: () => Generators,
    Promises: () => Promises,
    Mutable: () => Mutable,
    FileAttachment: () => createFileAttachment(library),
    html: () => html,
    svg: () => svg,
    now,
    require: () => library.require,
    resolve: () => (specifier: string) => resolveNow(library, specifier),
    DuckDBClient: async () => (await import("./duckdb.js")).duckdbClient(library),
    SQLite: async () => (await import("./sqlite.js")).loadSQLite(library),
    SQLiteDatabaseClient: async () => (await import("./sqlite.js")).sqliteClient(library),
    __query: async () => (await import("./tables.js")).createQuery(library),
    ...recommended(library),
    ...Object.fromEntries(SAMPLES.split(" ").map((name) => [name, () => sample(library, name)])),
  };
}

/** The deprecated `resolve`. It cannot wait for a package's manifest, so it leaves that to the CDN. */
function resolveNow({ options }: Library, specifier: string): string {
  if (/^(?:\w+:|\.{0,2}\/)/.test(specifier)) return absolute(specifier);
  return absoluteFolder(options.cdn || "https://unpkg.com") + specifier;
}

/** Observable serves its sample data from a host of its own, and on npm, which can be redirected. */
function sample(library: Library, name: string): Promise<unknown> {
  const json = name === "miserables";
  const path = `${name}.${json ? "json" : "csv"}`;
  const url = library.require.resolve(`@observablehq/sample-datasets@1.0.1/${path}`);
  const file = new UrlFile(library, path, undefined, url);
  return json ? file.json() : file.csv({ typed: true });
}
