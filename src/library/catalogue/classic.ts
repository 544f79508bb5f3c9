// Observable's classic standard library. See row.ts for the columns.

import * as pins from "@observablehq/stdlib/src/dependencies.js";
import * as Generators from "@observablehq/stdlib/src/generators/index.js";
import { html } from "@observablehq/stdlib/src/html.js";
import { now } from "@observablehq/stdlib/src/now.js";
import { svg } from "@observablehq/stdlib/src/svg.js";
import { createFileAttachment } from "../attachments/classic.js";
import { withFileInput } from "../builtins/file-input.js";
import type * as loaders from "../builtins/lazy-loaders.js";
import { Mutable } from "../builtins/mutable.js";
import type { Library } from "../library.js";
import { samplePath } from "../npm/pin.js";
import { SOURCE_PINS } from "../npm/source-pins.js";
import { withDependency } from "../npm/with-dependency.js";
import { type Row, withDuckDB, withFile } from "./row.js";

const SAMPLES =
  "aapl alphabet cars citywages diamonds flare industries miserables olympians penguins pizza weather";

const NO_PLAIN_FORM = "which has no plain form. Import the library itself";

const lazily =
  (loader: keyof typeof loaders) =>
  async (library: Library, name: string): Promise<unknown> =>
    (await import("../builtins/lazy-loaders.js"))[loader](library, name);

export const CLASSIC: Record<string, Row> = {
  _: { npm: pins.lodash, build: { whole: [pins.lodash] }, eject: { name: "default" } },
  aq: {
    load: lazily("aq"),
    build: { whole: [pins.arquero, pins.arrow4], aliased: ["apache-arrow"] },
    eject: { name: "*", from: pins.arquero },
  },
  Arrow: { npm: pins.arrow4, build: { whole: [pins.arrow4] }, eject: { scripts: [pins.arrow4] } },
  d3: { npm: pins.d3 },
  DOM: { load: async () => (await import("../builtins/dom.js")).DOM, eject: { declaration: "DOM" } },
  dot: { npm: pins.graphviz, build: { whole: [pins.graphviz] }, eject: { scripts: [pins.graphviz] } },
  DuckDBClient: {
    load: async (library) => (await import("../builtins/duckdb.js")).duckdbClient(library),
    build: withDuckDB(pins.duckdb, pins.arrow11),
    eject: { declaration: "DuckDBClient" },
  },
  FileAttachment: { load: (library) => createFileAttachment(library), eject: { special: true } },
  Files: {
    load: async () => (await import("../builtins/files-promises.js")).Files,
    eject: { declaration: "Files" },
  },
  Generators: {
    load: () => Generators,
    build: { features: ["generators"] },
    eject: { declaration: "Generators" },
  },
  htl: { npm: pins.htl },
  html: { load: () => html, build: { features: ["templates"] }, eject: { declaration: "html" } },
  Inputs: {
    load: async (library) => withFileInput(await withDependency(library, pins.inputs, pins.htl), library),
    build: { whole: [pins.inputs], dependencies: [pins.htl] },
    // Before 0.12 its ES module has no styles.
    eject: { name: "*", from: SOURCE_PINS.inputs, style: "dist/index.css" },
  },
  L: {
    load: lazily("L"),
    build: withFile(pins.leaflet, "dist/leaflet.css"),
    eject: { name: "default", from: pins.leaflet, style: "dist/leaflet.css" },
  },
  md: {
    load: (library) =>
      Promise.all([import("../builtins/markdown.js"), library.require(pins.marked.resolve())]).then(
        ([{ markdown }]) => markdown(library),
      ),
    build: (code) => ({ whole: [pins.marked], optional: highlighters(code), features: ["templates"] }),
    eject: { loader: "loadMarked" },
  },
  mermaid: {
    load: async (library) => (await import("../builtins/mermaid.js")).mermaid(library),
    build: { whole: [pins.mermaid] },
    eject: NO_PLAIN_FORM,
  },
  Mutable: { load: () => Mutable, eject: { declaration: "Mutable" } },
  now: { load: now, eject: { declaration: "now", isLive: true } },
  Plot: {
    npm: pins.plot,
    load: (library) => withDependency(library, pins.plot, pins.d3),
    build: { pruned: pins.plot, dependencies: [pins.d3] },
  },
  Promises: {
    load: async () => (await import("../builtins/files-promises.js")).Promises,
    eject: { declaration: "Promises" },
  },
  require: { load: (library) => library.require, eject: { special: true } },
  resolve: { load: lazily("resolve"), eject: { special: true } },
  SQLite: {
    load: async (library) => (await import("../builtins/sqlite.js")).loadSQLite(library),
    build: withFile(pins.sql, "dist/sql-wasm.wasm"),
    eject: NO_PLAIN_FORM,
  },
  SQLiteDatabaseClient: {
    load: async (library) => (await import("../builtins/sqlite.js")).sqliteClient(library),
    build: withFile(pins.sql, "dist/sql-wasm.wasm"),
    eject: NO_PLAIN_FORM,
  },
  svg: { load: () => svg, build: { features: ["templates"] }, eject: { declaration: "svg" } },
  tex: {
    load: lazily("tex"),
    build: withFile(pins.katex, "dist/katex.min.css"),
    eject: { loader: "loadTex" },
  },
  topojson: { npm: pins.topojson },
  vl: {
    load: lazily("vl"),
    build: { whole: [pins.vega, pins.vegalite, pins.vegaliteApi], dependencies: "unpinned" },
    eject: {
      scripts: [pins.vegaliteApi, pins.vega, pins.vegalite],
      combine: ([api, vega, lite]) => `(${api}).register(${vega}, ${lite})`,
    },
  },
  __query: {
    load: async (library) => (await import("../builtins/tables.js")).createQuery(library),
    build: (code) => (/\.sql\b/.test(code) ? withDuckDB(pins.duckdb, pins.arrow11) : {}),
    eject: { special: true },
  },
  ...Object.fromEntries(
    SAMPLES.split(" ").map((name) => [
      name,
      { load: lazily("sample"), build: { files: [samplePath(name)] }, eject: { sample: samplePath(name) } },
    ]),
  ),
};

/** Code in Markdown is highlighted by a library that fetches each rare language by itself. */
function highlighters(code: string): string[] {
  const languages = new Set(Array.from(code.matchAll(/(?:(?:\\`){3}|~~~)([\w+-]+)/g), ([, name]) => name));
  const files = ["index", ...languages].map((name) => `async-languages/${name}.js`);
  return languages.size > 0 ? [undefined, ...files].map((path) => pins.highlight.resolve(path)) : [];
}
