// The standard library of source notebooks, where it differs from the classic one.

import * as Generators from "@observablehq/notebook-kit/dist/src/runtime/stdlib/generators/index.js";
import { NotebookError, importPart } from "../../shared/error.js";
import type { Library } from "../library.js";
import { withDependency } from "./classic.js";
import { defaultOf } from "../npm/require.js";
import { tex, withStylesheet } from "../npm/with-stylesheet.js";
import { modulesAt } from "../npm/import.js";
import { PACKAGES } from "../npm/source-pins.js";
import { input } from "../builtins/source/views.js";

/** Left to Observable JavaScript cells, which were written when there was nothing else. */
export const ONLY_CLASSIC = ["require"];

interface Htl {
  html: unknown;
  svg: unknown;
}

/** Each part is made when a running cell first needs it. */
export function sourceBuiltins(library: Library): Record<string, () => unknown> {
  const { require } = library;
  const modules = modulesAt(library);
  const htl = (): Promise<Htl> => require(PACKAGES.htl.resolve());
  const diagrams = (): Promise<typeof import("../builtins/source/diagrams.js")> =>
    importPart("diagrams", import("../builtins/source/diagrams.js"));
  const databases = (): Promise<typeof import("../builtins/source/databases.js")> =>
    importPart("databases", import("../builtins/source/databases.js"));
  const npm =
    <T>(name: keyof typeof PACKAGES) =>
    (): Promise<T> =>
      modules.import(PACKAGES[name].resolve());

  return {
    aq: npm("arquero"),
    Arrow: npm("arrow"),
    d3: () => require(PACKAGES.d3.resolve()),
    dark: Generators.dark,
    dot: async () => (await diagrams()).dot(library),
    duckdb: npm("duckdb"),
    DuckDBClient: async () => (await databases()).arrowClient(library),
    echarts: npm("echarts"),
    Generators: () => ({ ...Generators, input }),
    html: async () => (await htl()).html,
    import: () => modules,
    Inputs: () => withDependency(library, PACKAGES.inputs, PACKAGES.htl),
    mapboxgl: async () => defaultOf(await withStylesheet(library, PACKAGES.mapbox, "dist/mapbox-gl.css")),
    md: async () => (await importPart("Markdown", import("../builtins/source/markdown.js"))).md,
    mermaid: async () => (await diagrams()).mermaid(library),
    Plot: () => withDependency(library, PACKAGES.plot, PACKAGES.d3),
    React: npm("react"),
    ReactDOM: npm("reactDom"),
    svg: async () => (await htl()).svg,
    tex: () => tex(library, PACKAGES.katex),
    vl: async () => {
      type Api = { register(vega: unknown, lite: unknown): unknown };
      const [api, vega, lite] = await Promise.all([
        npm<Api>("vegaLiteApi")(),
        npm("vega")(),
        npm("vegaLite")(),
      ]);
      return api.register(vega, lite);
    },
    // What a SQL cell queries: a client as it is, or plain data as a table of that name.
    __database: () => async (source: { sql?: unknown } | undefined, name: string) =>
      typeof source?.sql === "function" ? source : (await databases()).databaseOf(library, source, name),

    DatabaseClient: () =>
      refuse("DatabaseClient needs a server or a build step", "Use DuckDBClient on a file or an array"),
    Interpreter: () =>
      refuse("Interpreter needs a server or a build step", "Read a saved result with FileAttachment"),
    require: () => refuse('"require" is not defined in a JavaScript cell', 'Write import … from "npm:…"'),
  };
}

function refuse(problem: string, advice: string): never {
  throw new NotebookError("cell", `${problem}. ${advice}.`);
}
