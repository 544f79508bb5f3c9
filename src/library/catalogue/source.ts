// The standard library of source notebooks, where it differs from the classic one. See row.ts for the columns.

import * as Generators from "@observablehq/notebook-kit/dist/src/runtime/stdlib/generators/index.js";
import { disposable } from "@observablehq/stdlib/src/generators/disposable.js";
import { NotebookError, importChunk } from "../../shared/error.js";
import { input } from "../builtins/source/views.js";
import { texOf } from "../builtins/tex.js";
import type { Library } from "../library.js";
import { modulesAt } from "../npm/import.js";
import { pin } from "../npm/pin.js";
import { defaultOf } from "../npm/require.js";
import { SOURCE_PINS as pins } from "../npm/source-pins.js";
import { withDependency } from "../npm/with-dependency.js";
import { withStylesheet } from "../npm/with-stylesheet.js";
import { type Row, withDuckDB, withFile } from "./row.js";

/** Left to Observable JavaScript cells, which were written when there was nothing else. */
export const ONLY_CLASSIC = ["require"];

const REACT_CLIENT = pin("react-dom@19.3.1", "client/+esm");

interface ReactClient {
  createRoot: (node: Element) => { render(element: unknown): void };
}

type Queried = { sql?: unknown } | undefined;

const isClient = (source: Queried): boolean => typeof source?.sql === "function";

const FRAGMENTS: Row = {
  load: async () => (await importChunk("sql", import("../builtins/source/sql.js"))).sql,
  eject: "which has no plain form. Write the query out as one",
};

/** A row with neither `eject` nor `npm` is ejected as the classic one is. */
export const SOURCE: Record<string, Row> = {
  aq: { npm: pins.arquero, build: { whole: [pins.arquero] } },
  Arrow: { npm: pins.arrow, build: { whole: [pins.arrow] } },
  d3: { npm: pins.d3 },
  dark: { load: Generators.dark, eject: { declaration: "dark", isLive: true } },
  DatabaseClient: {
    load: (library) =>
      Object.assign(
        () =>
          refuse("DatabaseClient needs a server or a build step", "Use DuckDBClient on a file or an array"),
        {
          of: async (source: Queried, name: string) =>
            isClient(source)
              ? source
              : (await importChunk("databases", import("../builtins/source/databases.js"))).databaseOf(
                  library,
                  source,
                  name,
                ),
        },
      ),
    build: (code) => (/\.of\b/.test(code) ? withDuckDB(pins.duckdb, pins.arrow) : {}),
  },
  dot: {
    load: async (library) =>
      (await importChunk("diagrams", import("../builtins/source/diagrams.js"))).dot(library),
    build: { whole: [pins.viz] },
    eject: { loader: "loadDot" },
  },
  duckdb: { npm: pins.duckdb, build: { whole: [pins.duckdb] } },
  DuckDBClient: {
    load: async (library) =>
      (await importChunk("databases", import("../builtins/source/databases.js"))).arrowClient(library),
    build: withDuckDB(pins.duckdb, pins.arrow),
    eject: { declaration: "ArrowDuckDBClient" },
  },
  echarts: { npm: pin("echarts@6.1.0") },
  Flechette: { npm: pin("@uwdata/flechette@2.8.1") },
  Generators: { load: () => ({ ...Generators, disposable, input }) },
  html: htlTag("html"),
  import: { load: (library) => modulesAt(library) },
  Inputs: {
    load: (library) => withDependency(library, pins.inputs, pins.htl),
    build: { whole: [pins.inputs], dependencies: [pins.htl] },
  },
  Interpreter: {
    load: () =>
      refuse("Interpreter needs a server or a build step", "Read a saved result with FileAttachment"),
  },
  mapboxgl: {
    load: async (library) => defaultOf(await withStylesheet(library, pins.mapbox, "dist/mapbox-gl.css")),
    build: withFile(pins.mapbox, "dist/mapbox-gl.css"),
    eject: { name: "default", from: pins.mapbox, style: "dist/mapbox-gl.css" },
  },
  md: {
    load: async () => (await importChunk("Markdown", import("../builtins/source/markdown.js"))).md,
    build: (code) => ({ features: /(?:(?:\\`){3}|~~~)\w|language-/.test(code) ? ["highlight"] : [] }),
    eject: { loader: "loadMarkdown" },
  },
  mermaid: {
    load: async (library) =>
      (await importChunk("diagrams", import("../builtins/source/diagrams.js"))).mermaid(library),
    build: { whole: [pins.mermaid] },
  },
  Plot: {
    npm: pins.plot,
    load: (library) => withDependency(library, pins.plot, pins.d3),
    build: { pruned: pins.plot, dependencies: [pins.d3] },
  },
  React: { npm: pins.react, build: { whole: [pins.react] }, eject: { name: "default" } },
  ReactDOM: { npm: pins.reactDom, build: { whole: [pins.reactDom] }, eject: { name: "default" } },
  require: {
    load: () => refuse('"require" is not defined in a JavaScript cell', 'Write import … from "npm:…"'),
  },
  resize: {
    load: async () => (await importChunk("resize", import("../builtins/source/resize.js"))).resize,
    eject: { declaration: "resize" },
  },
  sql: FRAGMENTS,
  svg: htlTag("svg"),
  tex: { load: (library) => texOf(library, pins.katex), build: withFile(pins.katex, "dist/katex.min.css") },
  vl: {
    async load(library) {
      const all = [pins.vegaLiteApi, pins.vega, pins.vegaLite].map((each) =>
        loadPackage(library, each.resolve()),
      );
      const [api, ...engines] = await Promise.all(all);
      return (api as { register(...engines: unknown[]): unknown }).register(...engines);
    },
    build: { whole: [pins.vega, pins.vegaLite, pins.vegaLiteApi] },
    eject: "which has no plain form. Import vega-lite-api itself",
  },
  // What a SQL cell queries: a client as it is, or plain data as a table of that name.
  __database: {
    load: (library) => async (source: Queried, name: string) => {
      const { takingFragments } = await importChunk("sql", import("../builtins/source/sql.js"));
      if (isClient(source)) return takingFragments(source!);
      const { databaseOf } = await importChunk("databases", import("../builtins/source/databases.js"));
      return takingFragments(await databaseOf(library, source, name));
    },
    build: withDuckDB(pins.duckdb, pins.arrow),
    eject: { declaration: "arrowDatabaseOf" },
  },
  // `sql`, for a view's cell, whatever the notebook declares by that name.
  __fragments: FRAGMENTS,
  // What a JSX fence displays.
  __jsx: {
    async load(library) {
      const [{ createRoot }, { flushSync }] = (await Promise.all(
        [REACT_CLIENT, pins.reactDom].map((each) => loadPackage(library, each.resolve())),
      )) as [ReactClient, { flushSync: (render: () => void) => void }];
      return (element: unknown): HTMLElement => {
        const node = document.createElement("div");
        // React would draw in a later task, when the notebook already counts as settled.
        flushSync(() => createRoot(node).render(element));
        return node;
      };
    },
    build: { whole: [REACT_CLIENT, pins.reactDom] },
    eject: "which has no plain form. Render the JSX with React itself",
  },
};

export function loadSourceBuiltin(library: Library, name: string): unknown {
  const { npm, load } = SOURCE[name]!;
  return load ? load(library, name) : loadPackage(library, npm!.resolve());
}

/** As a module, unless it is pinned to a script of its own. */
function loadPackage(library: Library, specifier: string): Promise<unknown> {
  return specifier.endsWith("+esm") ? modulesAt(library).import(specifier) : library.require(specifier);
}

function htlTag(name: "html" | "svg"): Row {
  return {
    load: async ({ require }) => (await require<Record<string, unknown>>(pins.htl.resolve()))[name],
    build: { whole: [pins.htl] },
    eject: { name, from: pins.htl },
  };
}

function refuse(problem: string, advice: string): never {
  throw new NotebookError("cell", `${problem}. ${advice}.`);
}
