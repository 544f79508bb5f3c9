// What stands for each of the standard libraries' names in an ejected page.

import * as classic from "@observablehq/stdlib/src/dependencies.js";
import { RARE } from "../library/library.js";
import { samplePath } from "../library/builtins/lazy-loaders.js";
import type { Dependency } from "../library/catalogue/classic.js";
import { PACKAGES as source } from "../library/npm/source-pins.js";
import { parseSpecifier } from "../library/npm/specifier.js";

export interface Package {
  /** With its version. */
  library: string;
  /** The path of a stylesheet in it. */
  style?: string;
}

export type Builtin =
  /** `name` is the export, or `*`. */
  | (Package & { name: string })
  | { helper: string; isLive?: boolean }
  /** A helper that loads a library, and gives the built-in. */
  | { loader: string }
  /** Classic scripts, and the code that makes the built-in of them. */
  | { scripts: string[]; combine: (modules: string[]) => string }
  /** A file of data in a package. */
  | { sample: string }
  /** Each use is rewritten by itself. */
  | { special: "require" | "resolve" | "FileAttachment" | "__query" };

/** The names that each cell has its own of. */
export const LOCALS = ["invalidation", "visibility", "display", "view"];

function pin(dependency: Dependency): string {
  const { name, version } = parseSpecifier(dependency.resolve())!;
  return `${name}@${version}`;
}

const whole = (dependency: Dependency, name = "*"): Builtin => ({ library: pin(dependency), name });
const helpers = (...names: string[]): Record<string, Builtin> =>
  Object.fromEntries(names.map((helper) => [helper, { helper }]));
const script = (dependency: Dependency): Builtin => ({
  scripts: [dependency.resolve()],
  combine: ([only]) => only!,
});

const NO_PLAIN_FORM = "which has no plain form";

/** A string is the reason for refusing it, and the cure. */
const CLASSIC: Record<string, Builtin | string> = {
  ...helpers("DOM", "Files", "Generators", "Mutable", "Promises", "html", "svg"),
  __query: { special: "__query" },
  _: whole(classic.lodash, "default"),
  aq: whole(classic.arquero),
  Arrow: script(classic.arrow4),
  d3: whole(classic.d3),
  dot: script(classic.graphviz),
  DuckDBClient: { helper: "DuckDBClient" },
  FileAttachment: { special: "FileAttachment" },
  htl: whole(classic.htl),
  // Before 0.12 its ES module has no styles.
  Inputs: { library: pin(source.inputs), name: "*", style: "dist/index.css" },
  L: { library: pin(classic.leaflet), name: "default", style: "dist/leaflet.css" },
  md: { loader: "loadMarked" },
  now: { helper: "now", isLive: true },
  Plot: whole(classic.plot),
  require: { special: "require" },
  resolve: { special: "resolve" },
  tex: { loader: "loadTex" },
  topojson: whole(classic.topojson),
  vl: {
    scripts: [classic.vegaliteApi, classic.vega, classic.vegalite].map((each) => each.resolve()),
    combine: ([api, vega, lite]) => `(${api}).register(${vega}, ${lite})`,
  },
  width: { helper: "width", isLive: true },
  ...Object.fromEntries(
    ["SQLite", "SQLiteDatabaseClient", "mermaid"].map((name) => [
      name,
      `${NO_PLAIN_FORM}. Import the library itself`,
    ]),
  ),
  ...Object.fromEntries(
    ["Notebook", "@variable"].map((name) => [name, "which needs a running notebook. Use build"]),
  ),
  ...Object.fromEntries(
    ["Secret", "DatabaseClient", "Interpreter"].map((name) => [
      name,
      "which needs a server. Put what it gives in a cell or a file",
    ]),
  ),
};

const SOURCE: Record<string, Builtin | string> = {
  __database: { helper: "arrowDatabaseOf" },
  aq: whole(source.arquero),
  Arrow: whole(source.arrow),
  d3: whole(source.d3),
  dark: { helper: "dark", isLive: true },
  dot: { loader: "loadDot" },
  duckdb: whole(source.duckdb),
  DuckDBClient: { helper: "ArrowDuckDBClient" },
  echarts: whole(source.echarts),
  html: whole(source.htl, "html"),
  mapboxgl: { library: pin(source.mapbox), name: "default", style: "dist/mapbox-gl.css" },
  md: { loader: "loadMarkdown" },
  Plot: whole(source.plot),
  React: whole(source.react, "default"),
  ReactDOM: whole(source.reactDom, "default"),
  svg: whole(source.htl, "svg"),
  vl: `${NO_PLAIN_FORM}. Import vega-lite-api itself`,
};

export function builtinFor(name: string, isSource: boolean): Builtin | string | undefined {
  if (isSource && Object.hasOwn(SOURCE, name)) return SOURCE[name];
  if (Object.hasOwn(CLASSIC, name)) return CLASSIC[name];
  return RARE.split(" ").includes(name) ? { sample: samplePath(name) } : undefined;
}

/** What the files in plain-library/ import, by name. Where the standard library has one too, it is at that version. */
export function helperPackage(name: string, isSource: boolean): Package {
  const libraries: Record<string, string> = {
    "@duckdb/duckdb-wasm": pin(isSource ? source.duckdb : classic.duckdb),
    "@observablehq/runtime": "@observablehq/runtime@5.9.9",
    "@sindresorhus/slugify": "@sindresorhus/slugify@2.2.1",
    "@viz-js/viz": pin(source.viz),
    "apache-arrow": pin(isSource ? source.arrow : classic.arrow11),
    "d3-dsv": "d3-dsv@3.0.2",
    "d3-require": "d3-require@1.3.0",
    katex: isSource ? pin(source.katex) : "katex@0.11.1",
    "markdown-it": "markdown-it@14.3.3",
    "markdown-it-anchor": "markdown-it-anchor@9.2.1",
    marked: pin(classic.marked),
  };
  return { library: libraries[name]!, ...(name === "katex" && { style: "dist/katex.min.css" }) };
}
