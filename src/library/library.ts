import * as Generators from "@observablehq/stdlib/src/generators/index.js";
import { html } from "@observablehq/stdlib/src/html.js";
import { now } from "@observablehq/stdlib/src/now.js";
import { svg } from "@observablehq/stdlib/src/svg.js";
import { createFileAttachment } from "./attachments/classic.js";
import { Mutable } from "./builtins/mutable.js";
import type { LibraryOptions } from "./options.js";
import { recommended } from "./catalogue/classic.js";
import { type Require, createRequire } from "./npm/require.js";

/** What the parts of one notebook's standard library share. */
export interface Library {
  options: LibraryOptions;
  require: Require;
  /** Aborts when the notebook is disposed. */
  signal: AbortSignal;
}

/** The built-ins of rare.ts: a few by name, and then the sample data. */
export const RARE =
  "aq L mermaid resolve tex vl aapl alphabet cars citywages diamonds flare industries miserables olympians penguins pizza weather";

export function createLibrary(options: LibraryOptions, signal: AbortSignal): Library {
  return { options, signal, require: createRequire(options) };
}

/** Observable's classic standard library, less `width`. Each part is made when a running cell first needs it. */
export function classicBuiltins(library: Library): Record<string, () => unknown> {
  return {
    DOM: async () => (await import("./builtins/dom.js")).DOM,
    Files: async () => (await import("./builtins/files-promises.js")).Files,
    Promises: async () => (await import("./builtins/files-promises.js")).Promises,
    Generators: () => Generators,
    Mutable: () => Mutable,
    FileAttachment: () => createFileAttachment(library),
    html: () => html,
    svg: () => svg,
    now,
    require: () => library.require,
    DuckDBClient: async () => (await import("./builtins/duckdb.js")).duckdbClient(library),
    SQLite: async () => (await import("./builtins/sqlite.js")).loadSQLite(library),
    SQLiteDatabaseClient: async () => (await import("./builtins/sqlite.js")).sqliteClient(library),
    __query: async () => (await import("./builtins/tables.js")).createQuery(library),
    ...recommended(library),
    ...Object.fromEntries(
      RARE.split(" ").map((name) => [
        name,
        async () => (await import("./builtins/lazy-loaders.js")).rareBuiltin(library, name),
      ]),
    ),
  };
}
