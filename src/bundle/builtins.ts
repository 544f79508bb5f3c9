// What the standard libraries load for themselves, by the very specifiers that they use.

import * as classic from "@observablehq/stdlib/src/dependencies.js";
import { RARE } from "../library/library.js";
import { samplePath } from "../library/builtins/lazy-loaders.js";
import type { Dependency } from "../library/catalogue/classic.js";
import { PACKAGES as source } from "../library/npm/source-pins.js";
import type { Wanted } from "../store/packages.js";

export interface Implicit {
  /** The library is the built-in itself, so the cells' use of that says which members are needed. */
  plain?: string;
  /** Loaded with `require`, and used by our own code. */
  whole?: string[];
  /** Asked for by URL. */
  files?: string[];
  /** The page does without these. */
  optional?: string[];
  /** The names that its scripts' dependencies go by, where our code supplies those. */
  aliased?: string[];
  /** The lazy parts of nb-embed that it needs. */
  parts?: string[];
}

/** Each is given all the code of the cells that use it. */
type Table = Record<string, (code: string) => Implicit>;

const mains = (...dependencies: Dependency[]): string[] => dependencies.map((each) => each.resolve());
const plain = (dependency: Dependency) => (): Implicit => ({ plain: dependency.resolve() });
const whole =
  (...dependencies: Dependency[]) =>
  (): Implicit => ({ whole: mains(...dependencies) });
const parts =
  (...names: string[]) =>
  (): Implicit => ({ parts: names });
const styled = (dependency: Dependency, path: string) => (): Implicit => ({
  whole: mains(dependency),
  files: [dependency.resolve(path)],
});

function merged(...all: (Implicit | false)[]): Implicit {
  const list = (key: Exclude<keyof Implicit, "plain">): string[] =>
    all.flatMap((each) => (each && each[key]) || []);
  return { whole: list("whole"), files: list("files"), optional: list("optional"), parts: list("parts") };
}

function duckdb(database: Dependency, arrow: Dependency, part: string): Implicit {
  const files = ["mvp", "eh"].flatMap((build) => [
    `dist/duckdb-${build}.wasm`,
    `dist/duckdb-browser-${build}.worker.js`,
  ]);
  return { whole: mains(database, arrow), files: files.map((path) => database.resolve(path)), parts: [part] };
}

const sqlite = (): Implicit => ({
  whole: mains(classic.sql),
  files: [classic.sql.resolve("dist/sql-wasm.wasm")],
  parts: ["library/builtins/sqlite"],
});

/** Code in Markdown is highlighted by a library that fetches each rare language by itself. */
function highlighting(code: string): string[] {
  const languages = new Set(Array.from(code.matchAll(/(?:(?:\\`){3}|~~~)([\w+-]+)/g), ([, name]) => name));
  if (languages.size === 0) return [];
  return [
    undefined,
    "async-languages/index.js",
    ...Array.from(languages, (name) => `async-languages/${name}.js`),
  ].map((path) => classic.highlight.resolve(path));
}

const CLASSIC: Table = {
  _: whole(classic.lodash),
  aq: () => ({ whole: mains(classic.arquero, classic.arrow4), aliased: ["apache-arrow"] }),
  Arrow: whole(classic.arrow4),
  d3: plain(classic.d3),
  DOM: parts("library/builtins/dom"),
  dot: whole(classic.graphviz),
  DuckDBClient: () => duckdb(classic.duckdb, classic.arrow11, "library/builtins/duckdb"),
  Files: parts("library/builtins/files-promises"),
  Generators: parts("generators"),
  html: parts("templates"),
  svg: parts("templates"),
  htl: plain(classic.htl),
  Inputs: whole(classic.inputs),
  L: styled(classic.leaflet, "dist/leaflet.css"),
  md: (code) => ({
    whole: mains(classic.marked),
    optional: highlighting(code),
    parts: ["library/builtins/markdown", "templates"],
  }),
  mermaid: whole(classic.mermaid),
  Plot: plain(classic.plot),
  Promises: parts("library/builtins/files-promises"),
  SQLite: sqlite,
  SQLiteDatabaseClient: sqlite,
  tex: styled(classic.katex, "dist/katex.min.css"),
  topojson: plain(classic.topojson),
  vl: whole(classic.vega, classic.vegalite, classic.vegaliteApi),
  __query: (code) =>
    merged(
      { parts: ["library/builtins/tables"] },
      /\.sql\b/.test(code) && duckdb(classic.duckdb, classic.arrow11, "library/builtins/duckdb"),
    ),
};

const SOURCE: Table = {
  aq: whole(source.arquero),
  Arrow: whole(source.arrow),
  d3: plain(source.d3),
  dot: () => ({ whole: mains(source.viz), parts: ["library/builtins/source/diagrams"] }),
  duckdb: whole(source.duckdb),
  DuckDBClient: () => duckdb(source.duckdb, source.arrow, "library/builtins/source/databases"),
  echarts: plain(source.echarts),
  html: whole(source.htl),
  Inputs: whole(source.inputs),
  mapboxgl: styled(source.mapbox, "dist/mapbox-gl.css"),
  md: (code) => ({
    parts: [
      "library/builtins/source/markdown",
      ...(/(?:(?:\\`){3}|~~~)\w|language-/.test(code) ? ["highlight"] : []),
    ],
  }),
  mermaid: () => ({ whole: mains(source.mermaid), parts: ["library/builtins/source/diagrams"] }),
  Plot: plain(source.plot),
  React: whole(source.react),
  ReactDOM: whole(source.reactDom),
  svg: whole(source.htl),
  tex: styled(source.katex, "dist/katex.min.css"),
  vl: whole(source.vega, source.vegaLite, source.vegaLiteApi),
  __database: () => duckdb(source.duckdb, source.arrow, "library/builtins/source/databases"),
};

export function implicitOf(name: string, isSource: boolean, code: string): Implicit {
  if (isSource && Object.hasOwn(SOURCE, name)) return SOURCE[name]!(code);
  const isRare = RARE.split(" ").includes(name);
  const own = Object.hasOwn(CLASSIC, name)
    ? CLASSIC[name]!(code)
    : isRare && name !== "resolve"
      ? { files: [samplePath(name)] }
      : {};
  return isRare ? { ...own, parts: [...(own.parts ?? []), "library/builtins/lazy-loaders"] } : own;
}

/** An attachment can be handed from cell to cell, so its readers are looked for in all of the code. */
export function readersIn(code: string, isSource: boolean): Implicit {
  const calls = (method: string): boolean => new RegExp(String.raw`\.${method}\s*\(`).test(code);
  const binary = (...dependencies: Dependency[]): Implicit => ({
    whole: mains(...dependencies),
    parts: ["library/attachments/binary-files"],
  });
  const version = /\.arrow\s*\(\s*\{\s*version:\s*(9|11)/.exec(code)?.[1];
  // `Plot.arrow(data, …)` and `d3.zip(a, b)` are not these.
  const callsBare = (method: string): boolean => new RegExp(String.raw`\.${method}\s*\(\s*\)`).test(code);
  const parquet = {
    whole: mains(source.parquet, source.arrow),
    files: [source.parquet.resolve("esm/parquet_wasm_bg.wasm")],
  };
  return merged(
    callsBare("zip") && binary(classic.jszip),
    calls("xlsx") && binary(classic.exceljs),
    calls("sqlite") && sqlite(),
    /typed:\s*["'`]auto/.test(code) && { parts: ["library/builtins/tables"] },
    !isSource && callsBare("arrow") && binary(classic.arrow4),
    Boolean(version) && binary(version === "9" ? classic.arrow9 : classic.arrow11),
    isSource &&
      (callsBare("arrow") || (calls("arquero") && /\.arrow\b/.test(code))) && { whole: mains(source.arrow) },
    isSource && (calls("parquet") || (calls("arquero") && /\.parquet\b/.test(code))) && parquet,
    isSource && calls("arquero") && { whole: mains(source.arquero) },
  );
}

/** Some registries lack these, which only Observable's library asks for. */
export const STAND_INS: Record<string, Wanted> = {
  "@observablehq/inputs@0.11.0": { name: "@observablehq/inputs", range: "0.12.0" },
  "@observablehq/katex@0.11.1": { name: "katex", range: "0.11.1" },
};
