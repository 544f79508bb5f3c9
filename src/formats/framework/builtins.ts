// What Framework's own modules, and the packages that it has built in, are here.

import type { Builtins } from "../document/imports.js";

/** The cell that queries the page's own database, whatever the page declares as `sql`. */
export const OWN_SQL = "__sql";

/** Without a version, a page that imports one gets the very library that it has anyway. */
const PACKAGES: Record<string, string> = {
  d3: "d3",
  htl: "htl",
  leaflet: "L",
  "topojson-client": "topojson",
  "@observablehq/plot": "Plot",
  "@observablehq/inputs": "Inputs",
  react: "React",
};

/** By module, its exports. */
const OWN: Record<string, Record<string, string>> = {
  stdlib: Object.fromEntries(
    ["FileAttachment", "Generators", "Mutable", "resize"].map((name) => [name, name]),
  ),
  duckdb: { DuckDBClient: "DuckDBClient", sql: OWN_SQL },
  sqlite: { default: "SQLite", SQLiteDatabaseClient: "SQLiteDatabaseClient" },
  dot: { default: "dot" },
  mermaid: { default: "mermaid" },
  tex: { default: "tex" },
  "vega-lite": { default: "vl" },
};

const own = <T>(table: Record<string, T>, key: string): T | undefined =>
  Object.hasOwn(table, key) ? table[key] : undefined;

export const builtinsOf: Builtins = (specifier) => {
  const name = specifier.replace(/^observablehq:(?:stdlib\/)?/, "npm:@observablehq/").replace(/^npm:/, "");
  const module = name.startsWith("@observablehq/")
    ? own(OWN, name.slice("@observablehq/".length))
    : undefined;
  const isOwn = module ?? (specifier.startsWith("observablehq:") && !own(PACKAGES, name));
  return isOwn ? (member) => own(module ?? {}, member) : own(PACKAGES, name);
};
