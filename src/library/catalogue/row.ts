// The columns of the catalogue. A page gets its tables without `build` and `eject` (scripts/page-catalogue.js).

import type { Library } from "../library.js";
import type { Pin } from "../npm/pin.js";

/** One built-in. For a library from npm as it comes, `npm` says all. */
export interface Row {
  /** The library that it is. The other columns then default to loading, shipping and importing that. */
  npm?: Pin;
  /**
   * Makes it, when a running cell first needs it. One that takes the library is made again when `libraries` or `cdn`
   * change. A site keeps the lazy chunks that are imported in this function's own text.
   */
  load?: (library: Library, name: string) => unknown;
  /** What a build ships for it. A function is given the code of the cells that use it. */
  build?: Shipment | ((code: string) => Shipment);
  /** What stands for it in an ejected page. A string is the reason for refusing it, and the cure. */
  eject?: PlainForm | string;
}

/** Libraries are named by the very specifiers that the page will ask for. */
export interface Shipment {
  /** The library is the built-in itself, so only the members that cells use are needed. */
  pruned?: Pin;
  whole?: Pin[];
  /** Asked for by URL. */
  files?: string[];
  /** The page does without these. */
  optional?: string[];
  /** The names that its scripts' dependencies go by, where `load` supplies those. */
  aliased?: string[];
  /** What its scripts ask `require` for, so that a snippet need not read them. `unpinned` if they leave a version open. */
  dependencies?: Pin[] | "unpinned";
  /** What a site must keep of Observable's own code. */
  features?: VendorFeature[];
}

export type VendorFeature = "generators" | "highlight" | "templates";

export type PlainForm =
  /** An export, or `*`, of `from` or else of `npm`. `style` is the path of a stylesheet in that. */
  | { name: string; from?: Pin; style?: string }
  /** A declaration in eject/plain-library. */
  | { declaration: string; isLive?: boolean }
  /** A function there that loads a library, and gives the built-in. */
  | { loader: string }
  /** Classic scripts and, for several, the code that makes the built-in of them. */
  | { scripts: Pin[]; combine?: (modules: string[]) => string }
  /** A file of data in a package. */
  | { sample: string }
  /** Each use is rewritten by itself. */
  | { special: true };

export const withFile = (library: Pin, path: string): Shipment => ({
  whole: [library],
  files: [library.resolve(path)],
});

export const withDuckDB = (duckdb: Pin, arrow: Pin): Shipment => ({
  whole: [duckdb, arrow],
  files: ["mvp", "eh"]
    .flatMap((build) => [`dist/duckdb-${build}.wasm`, `dist/duckdb-browser-${build}.worker.js`])
    .map((path) => duckdb.resolve(path)),
});
