// What stands for each of the standard libraries' names in an ejected page.

import * as classic from "@observablehq/stdlib/src/dependencies.js";
import { RARE } from "../library/library.js";
import { samplePath } from "../library/rare.js";
import type { Dependency } from "../library/recommended.js";
import { PACKAGES as source } from "../library/source/packages.js";
import { parseSpecifier } from "../library/specifier.js";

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
  /** Classic scripts, and the code that makes the built-in of them. */
  | { scripts: string[]; combine: (modules: string[]) => string }
  /** A file of data in a package. */
  | { sample: string }
  /** Each use is rewritten by itself. */
  | { special: "require" | "resolve" | "FileAttachment" };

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

/** A string is the reason for refusing it. */
const CLASSIC: Record<string, Builtin | string> = {
  ...helpers("DOM", "Files", "Generators", "Mutable", "Promises", "html", "md", "svg", "tex"),
  _: whole(classic.lodash, "default"),
  aq: whole(classic.arquero),
  Arrow: script(classic.arrow4),
  d3: whole(classic.d3),
  dot: script(classic.graphviz),
  FileAttachment: { special: "FileAttachment" },
  htl: whole(classic.htl),
  // Before 0.12 its ES module has no styles.
  Inputs: { library: pin(source.inputs), name: "*", style: "dist/index.css" },
  L: { library: pin(classic.leaflet), name: "default", style: "dist/leaflet.css" },
  now: { helper: "now", isLive: true },
  Plot: whole(classic.plot),
  require: { special: "require" },
  resolve: { special: "resolve" },
  topojson: whole(classic.topojson),
  vl: {
    scripts: [classic.vegaliteApi, classic.vega, classic.vegalite].map((each) => each.resolve()),
    combine: ([api, vega, lite]) => `(${api}).register(${vega}, ${lite})`,
  },
  width: { helper: "width", isLive: true },
  ...Object.fromEntries(
    ["DuckDBClient", "SQLite", "SQLiteDatabaseClient", "mermaid"].map((name) => [
      name,
      `${NO_PLAIN_FORM}. Import the library itself`,
    ]),
  ),
  ...Object.fromEntries(
    ["__query", "__database"].map((name) => [name, `the engine of table and SQL cells, ${NO_PLAIN_FORM}`]),
  ),
  ...Object.fromEntries(["Notebook", "@variable"].map((name) => [name, "which needs a running notebook"])),
  ...Object.fromEntries(
    ["Secret", "DatabaseClient", "Interpreter"].map((name) => [name, "which needs a server"]),
  ),
};

const SOURCE: Record<string, Builtin | string> = {
  aq: whole(source.arquero),
  Arrow: whole(source.arrow),
  d3: whole(source.d3),
  dark: { helper: "dark", isLive: true },
  dot: { helper: "dot" },
  duckdb: whole(source.duckdb),
  echarts: whole(source.echarts),
  html: whole(source.htl, "html"),
  mapboxgl: { library: pin(source.mapbox), name: "default", style: "dist/mapbox-gl.css" },
  md: { helper: "markdown" },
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

/** What the files in helpers/ import. */
export function helperPackage(name: string, isSource: boolean): Package {
  if (name === "katex")
    return { library: isSource ? pin(source.katex) : "katex@0.11.1", style: "dist/katex.min.css" };
  const versions: Record<string, string> = {
    "@sindresorhus/slugify": "2.2.1",
    "d3-dsv": "3.0.1",
    "d3-require": "1.3.0",
    "markdown-it": "14.1.0",
    "markdown-it-anchor": "9.2.0",
  };
  return {
    library: versions[name]
      ? `${name}@${versions[name]}`
      : pin(name === "marked" ? classic.marked : source.viz),
  };
}
