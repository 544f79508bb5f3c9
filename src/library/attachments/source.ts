// The `FileAttachment` of source notebooks, which takes any path beside the notebook's file.

import { absolute } from "../../shared/url.js";
import { type DsvOptions, parseDsv } from "./dsv.js";
import { AbstractFile, BlobFile, UrlFile } from "./file.js";
import type { Library } from "../library.js";
import { modulesAt } from "../npm/import.js";
import { SOURCE_PINS } from "../npm/source-pins.js";

const TYPES: Record<string, string> = {
  csv: "text/csv",
  html: "text/html",
  jpg: "image/jpeg",
  js: "text/javascript",
  json: "application/json",
  png: "image/png",
  tsv: "text/tab-separated-values",
  xml: "application/xml",
};

interface Parquet {
  default(options: { module_or_path: string }): Promise<unknown>;
  readParquet(bytes: Uint8Array): { intoIPCStream(): Uint8Array };
}

type Arquero = Record<"fromCSV" | "fromJSON" | "fromArrow", (data: unknown, options?: object) => unknown>;

/** The URL of each file that a build shipped, by its path as written. */
export type Shipped = Record<string, string>;

/** `files` replaces an attachment by its path as written, or by its name alone. `locate` may find one elsewhere than its path says. */
export function sourceFiles(
  library: Library,
  base: string,
  shipped: Shipped = {},
  locate?: (url: string, name: string) => Promise<string>,
): (path: unknown) => AbstractFile {
  function FileAttachment(given: unknown): AbstractFile {
    const path = String(given);
    const name = path.replace(/[?#].*/, "").replace(/.*\//, "");
    const extension = name.replace(/.*\./, "").toLowerCase();
    const type = Object.hasOwn(TYPES, extension) ? TYPES[extension] : "application/octet-stream";
    const { files = {} } = library.options;
    const key = [path, path.replace(/^\.\//, ""), name].find((each) => Object.hasOwn(files, each));
    const known = (key && files[key]) || (Object.hasOwn(shipped, path) ? shipped[path] : undefined);
    const place = known ?? new URL(path, base);
    // Only once it is read.
    const located = {
      then: (...callbacks) => locate!((place as URL).href, name).then(...callbacks),
    } as PromiseLike<string>;
    const file =
      place instanceof Blob
        ? new BlobFile(library, name, type, () => place)
        : new UrlFile(library, name, type, locate && !known ? located : place);
    return withReaders(file, library, place instanceof Blob ? undefined : place);
  }
  // For `file instanceof FileAttachment`.
  return Object.assign(FileAttachment, { prototype: AbstractFile.prototype });
}

/** Adds what classic attachments lack. Hidden from the inspector, like the other methods. */
function withReaders(file: AbstractFile, library: Library, place: string | URL | undefined): AbstractFile {
  const npm = modulesAt(library).import;
  const bytes = async (): Promise<Uint8Array> => new Uint8Array(await file.arrayBuffer());
  const table = async (stream: Promise<Uint8Array>): Promise<unknown> => {
    const [arrow, ipc] = await Promise.all([
      npm<{ tableFromIPC(ipc: Uint8Array): unknown }>(SOURCE_PINS.arrow.resolve()),
      stream,
    ]);
    return arrow.tableFromIPC(ipc);
  };
  const fromParquet = async (): Promise<Uint8Array> => {
    const parquet = await npm<Parquet>(SOURCE_PINS.parquet.resolve());
    await parquet.default({
      module_or_path: await library.require.resolve(SOURCE_PINS.parquet.resolve("esm/parquet_wasm_bg.wasm")),
    });
    return parquet.readParquet(await bytes()).intoIPCStream();
  };
  const members = {
    text: async (encoding?: string) => new TextDecoder(encoding).decode(await bytes()),
    dsv: async (options: DsvOptions & { delimiter?: string } = {}) =>
      parseDsv(await file.text(), options.delimiter ?? ",", options),
    arrow: () => table(bytes()),
    parquet: () => table(fromParquet()),
    async arquero(options?: object): Promise<unknown> {
      const aq = await npm<Arquero>(SOURCE_PINS.arquero.resolve());
      const [, kind] = /\.(csv|tsv|json|arrow|parquet)$/.exec(file.name.toLowerCase()) ?? [];
      if (!kind)
        throw new TypeError(`Arquero cannot read "${file.name}". Give it CSV, TSV, JSON, Arrow or Parquet.`);
      if (kind === "arrow" || kind === "parquet") return aq.fromArrow(await members[kind](), options);
      if (kind === "json") return aq.fromJSON(await file.text(), options);
      return aq.fromCSV(await file.text(), { delimiter: kind === "tsv" ? "\t" : ",", ...options });
    },
  };
  for (const [key, value] of Object.entries(members)) Object.defineProperty(file, key, { value });
  // For a file that a build lacks, it is asking for the address that fails.
  return Object.defineProperty(file, "href", {
    get: () => place && absolute(String(place), library.options.base),
  });
}
