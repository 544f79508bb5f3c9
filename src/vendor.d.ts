// Types for the parts of Observable's packages that we use; the packages ship none.

declare module "@observablehq/runtime" {
  /** Described in core/runtime/internals.ts, the one file that knows what is inside. */
  export const Runtime: new (builtins: undefined, global: (name: string) => unknown) => unknown;
}

declare module "@observablehq/inspector" {
  export class Inspector {
    constructor(node: Element);
    pending(): void;
    fulfilled(value: unknown, name?: string): void;
    rejected(error: unknown, name?: string): void;
  }
}

declare module "@observablehq/parser" {
  export function parseCell(text: string): { id: unknown; body: import("acorn").AnyNode | null };

  /** It is one of Acorn's parsers, and this much of it reads one cell after another. */
  export class CellParser {
    constructor(options: object, text: string);
    type: unknown;
    start: number;
    lastTokEnd: number;
    nextToken(): void;
    startNode(): object;
    parseCell(node: object): ReturnType<typeof parseCell>;
  }
}

// Each standard library exports only its whole, so the build reaches past its `exports` for the parts.

declare module "@observablehq/notebook-kit/dist/src/runtime/stdlib/md.js" {
  export const md: unknown;
}

declare module "@observablehq/notebook-kit/dist/src/runtime/stdlib/generators/index.js" {
  export function dark(): object;
  export function input(control: EventTarget): object;
}

declare module "@observablehq/stdlib/src/dependencies.js" {
  type Pin = import("./library/npm/pin.js").Pin;
  export const arquero: Pin, arrow4: Pin, arrow9: Pin, arrow11: Pin;
  export const d3: Pin, duckdb: Pin, exceljs: Pin, graphviz: Pin;
  export const htl: Pin, inputs: Pin, jszip: Pin, katex: Pin;
  export const leaflet: Pin, lodash: Pin, marked: Pin, plot: Pin;
  export const sql: Pin, topojson: Pin, highlight: Pin, mermaid: Pin;
  export const vega: Pin, vegalite: Pin, vegaliteApi: Pin;
}

declare module "@observablehq/stdlib/src/generators/observe.js" {
  export function observe<T>(initialize: (change: (value: T) => void) => (() => void) | void): Iterator<T>;
}

declare module "@observablehq/stdlib/src/generators/input.js" {
  export function input(control: EventTarget): Iterator<unknown>;
}

declare module "@observablehq/stdlib/src/md.js" {
  export function md(require: (specifier: string) => Promise<unknown>): Promise<unknown>;
}

declare module "@observablehq/stdlib/src/vegalite.js" {
  export function vl(require: (specifier: string) => Promise<unknown>): Promise<unknown>;
}

declare module "@observablehq/stdlib/src/html.js" {
  export const html: unknown;
}

declare module "@observablehq/stdlib/src/svg.js" {
  export const svg: unknown;
}

declare module "@observablehq/stdlib/src/now.js" {
  export function now(): Iterator<number>;
}

declare module "@observablehq/stdlib/src/dom/index.js" {
  export function uid(name?: string): { id: string };
}
declare module "@observablehq/stdlib/src/generators/disposable.js" {
  export function disposable<T>(value: T, dispose: (value: T) => void): Iterator<T>;
}
declare module "@observablehq/stdlib/src/files/index.js" {}
declare module "@observablehq/stdlib/src/generators/index.js" {}
declare module "@observablehq/stdlib/src/promises/index.js" {}

declare module "@observablehq/stdlib/src/arquero.js" {
  export function isArqueroTable(value: unknown): value is { toArrowBuffer(): Uint8Array };
}

declare module "@observablehq/stdlib/src/arrow.js" {
  export function isArrowTable(value: unknown): boolean;
}

declare module "@observablehq/stdlib/src/duckdb.js" {
  export class DuckDBClient {
    constructor(database: unknown);
    sql(strings: TemplateStringsArray, ...values: unknown[]): Promise<unknown>;
    describeTables(): Promise<unknown>;
    describeColumns(options?: object): Promise<unknown>;
  }
}

declare module "@observablehq/stdlib/src/sqlite.js" {
  export const SQLiteDatabaseClient: new (database: unknown) => object;
}

declare module "@observablehq/stdlib/src/xlsx.js" {
  export const Workbook: new (workbook: unknown) => object;
}

declare module "@observablehq/stdlib/src/fileAttachment.js" {
  export function enforceSchema(rows: object[], schema: unknown): object[];
}

declare module "@observablehq/stdlib/src/table.js" {
  export function inferSchema(rows: object[], columns: string[]): unknown;
  export function isDataArray(value: unknown): value is unknown[];
  export function arrayIsPrimitive(value: unknown[]): boolean;
  export const __query: {
    (source: unknown, operations: unknown, invalidation: Promise<void>, name?: string): Promise<unknown>;
    sql(
      source: unknown,
      invalidation: Promise<void>,
      name?: string,
    ): (...args: unknown[]) => Promise<unknown>;
  };
}

// Its own types import each other without extensions, which Node's resolution does not follow.
declare module "@dagrejs/dagre" {
  type Point = import("./elements/graph/layout.js").Point;
  export class Graph {
    setGraph(options: object): void;
    setNode(id: string, size: { width: number; height: number }): void;
    setEdge(from: string, to: string, options: object): void;
    graph(): { width?: number; height?: number };
    node(id: string): Point & { width: number };
    edge(from: string, to: string): { points?: Point[] } | undefined;
  }
  export function layout(graph: Graph): void;
}

// What a page loads for itself. Most are imported only by eject/plain-library.

declare module "d3-require" {
  interface Require {
    (...names: string[]): Promise<unknown>;
    resolve(name: string, base?: string): Promise<string> | string;
    alias(aliases: object): Require;
  }
  export const require: Require;
  export function requireFrom(resolve: Require["resolve"]): Require;
}

declare module "katex" {
  const katex: { render(source: string, into: Element, options?: object): void };
  export default katex;
}

declare module "marked" {
  export default function marked(source: string, options: object): string;
}

declare module "@duckdb/duckdb-wasm" {
  type Insert = (data: unknown, options: object) => Promise<unknown>;

  export interface Table {
    schema: { fields: { name: string; nullable: boolean; type: { typeId: number; toString(): string } }[] };
    toArray(): Record<string, unknown>[];
  }

  export interface Connection {
    insertArrowTable: Insert;
    insertArrowFromIPCStream: Insert;
    insertCSVFromPath: Insert;
    insertJSONFromPath: Insert;
    query(sql: string): Promise<Table>;
    prepare(sql: string): Promise<{ query(...parameters: unknown[]): Promise<Table> }>;
    close(): Promise<void>;
  }

  export interface Database {
    instantiate(wasm: string): Promise<void>;
    open(config: object): Promise<void>;
    connect(): Promise<Connection>;
    registerFileBuffer(name: string, bytes: Uint8Array): Promise<void>;
    registerFileURL(name: string, url: string, protocol: number): Promise<void>;
  }

  export const AsyncDuckDB: new (logger: unknown, worker: Worker) => Database;
  export const VoidLogger: new () => unknown;
  export function createWorker(url: string): Promise<Worker>;
}

declare module "apache-arrow" {
  export function tableFromIPC(bytes: Uint8Array): unknown;
  export function tableFromJSON(rows: unknown): unknown;
  export function tableFromArrays(columns: object): unknown;
}

declare module "es-module-shims" {}

/** The code that runs in a sandbox, as text. scripts/frame-code.js makes it. */
declare module "nb-embed:frame-code" {
  export const BOOT: string;
  /** The modules that every notebook needs, by name. */
  export const START: Record<string, string>;
  /** The module of that name, and those that travel with it. */
  export function codeWith(name: string): Promise<Record<string, string>>;
}
