// DuckDB, through duckdb-wasm. Loaded on first use.

import type { Connection, Database } from "@duckdb/duckdb-wasm";
import { isArrowTable } from "@observablehq/stdlib/src/arrow.js";
import { arrow11, duckdb } from "@observablehq/stdlib/src/dependencies.js";
import { DuckDBClient as Client } from "@observablehq/stdlib/src/duckdb.js";
import type { Arrow } from "../attachments/binary-files.js";
import { AbstractFile, UrlFile } from "../attachments/file.js";
import type { Library } from "../library.js";
import type { Pin } from "../npm/pin.js";

type Bundle = Record<"mainModule" | "mainWorker", string>;

interface DuckDB {
  AsyncDuckDB: new (logger: unknown, worker: Worker) => Database;
  VoidLogger: new () => unknown;
  DuckDBDataProtocol: { HTTP: number };
  selectBundle(bundles: Record<string, Bundle>): Promise<Bundle>;
  createWorker(url: string): Promise<Worker>;
}

type Config = { query?: object };

/** DuckDB, and the version of Arrow that it was built for. */
type Packages = Record<"duckdb" | "arrow", Pin>;

/** Observable's client, but for `of`, which there loads DuckDB and Arrow from a fixed host. */
export function duckdbClient(library: Library): { of(sources?: object, config?: Config): Promise<object> } {
  return class DuckDBClient extends Client {
    /** The name that the inspector shows. A bundler renames this class, which shares it with its base. */
    get [Symbol.toStringTag](): string {
      return "DuckDBClient";
    }

    static async of(sources: object = {}, config: Config = {}): Promise<object> {
      return new DuckDBClient(await openDuckDB(library, { duckdb, arrow: arrow11 }, sources, config));
    }

    static override [Symbol.hasInstance](value: unknown): boolean {
      return value instanceof Client;
    }
  };
}

/** A new database with a table for each of `sources`. */
export async function openDuckDB(
  library: Library,
  packages: Packages,
  sources: object,
  config: Config,
): Promise<Database> {
  const module = await library.require<DuckDB>(packages.duckdb.resolve());
  const database = await start(library, packages, module);
  const query = { castTimestampToDate: true, castBigIntToDouble: true, ...config.query };
  await database.open({ ...config, query });
  const importer = new Importer(() => library.require(packages.arrow.resolve()), module, database);
  await Promise.all(
    Object.entries(sources).map(async ([name, source]) => importer.add(name, fileAt(await source, library))),
  );
  return database;
}

/** An address stands for the file there. */
function fileAt(source: unknown, library: Library): unknown {
  if (typeof source !== "string" && !(source instanceof URL)) return source;
  return new UrlFile(
    library,
    String(source)
      .replace(/[?#].*/, "")
      .replace(/.*\//, ""),
    undefined,
    source,
  );
}

async function start({ require, signal }: Library, { duckdb }: Packages, module: DuckDB): Promise<Database> {
  const bundle = (build: string): Bundle => ({
    mainModule: duckdb.resolve(`dist/duckdb-${build}.wasm`),
    mainWorker: duckdb.resolve(`dist/duckdb-browser-${build}.worker.js`),
  });
  // Only the chosen one is resolved, since in a built module that loads it.
  const chosen = await module.selectBundle({ mvp: bundle("mvp"), eh: bundle("eh") });
  const [mainModule, mainWorker] = await Promise.all([
    require.resolve(chosen.mainModule),
    require.resolve(chosen.mainWorker),
  ]);
  const worker = await module.createWorker(mainWorker);
  if (signal.aborted) worker.terminate();
  signal.addEventListener("abort", () => worker.terminate());
  const database = new module.AsyncDuckDB(new module.VoidLogger(), worker);
  await database.instantiate(mainModule);
  return database;
}

/** Turns files, arrays, and Arrow or Arquero tables into tables of one database. */
class Importer {
  readonly #loadArrow: () => Promise<Required<Arrow>>;
  readonly #module: DuckDB;
  readonly #database: Database;

  constructor(loadArrow: () => Promise<Required<Arrow>>, module: DuckDB, database: Database) {
    this.#loadArrow = loadArrow;
    this.#module = module;
    this.#database = database;
  }

  async add(name: string, source: unknown): Promise<void> {
    const bare =
      source instanceof AbstractFile || Array.isArray(source) || isArrowTable(source) || bytesOf(source);
    const {
      file,
      data = file,
      ...rest
    } = (bare ? { data: source } : Object(source)) as Record<string, unknown>;
    const options = { name, schema: "main", ...rest };
    const connection = await this.#database.connect();
    try {
      if (data instanceof AbstractFile) await this.#insertFile(connection, data, options);
      else await connection.insertArrowTable(await this.#toArrow(name, data), options);
    } finally {
      await connection.close();
    }
  }

  async #toArrow(name: string, data: unknown): Promise<unknown> {
    if (isArrowTable(data)) return data;
    const arrow = await this.#loadArrow();
    if (bytesOf(data)) return arrow.tableFromIPC(bytesOf(data)!.call(data));
    if (Array.isArray(data)) return arrow.tableFromJSON(data);
    throw new TypeError(`The source of the table "${name}" is not a file, an array or a table.`);
  }

  async #insertFile(connection: Connection, file: AbstractFile, options: { name: string }): Promise<unknown> {
    const bytes = async (): Promise<Uint8Array> => new Uint8Array(await file.arrayBuffer());
    if (/\.arrow$/i.test(file.name)) return connection.insertArrowFromIPCStream(await bytes(), options);

    const url = new URL(await file.url(), document.baseURI);
    if (url.protocol.startsWith("http")) {
      await this.#database.registerFileURL(file.name, url.href, this.#module.DuckDBDataProtocol.HTTP);
    } else {
      await this.#database.registerFileBuffer(file.name, await bytes());
    }
    const [table, path] = [quote(options.name, '"'), quote(file.name, "'")];
    if (/\.parquet$/i.test(file.name))
      return connection.query(`CREATE VIEW ${table} AS FROM parquet_scan(${path})`);

    if (/\.(?:duckdb|ddb|db)$/i.test(file.name))
      return connection.query(`ATTACH ${path} AS ${table} (READ_ONLY)`);

    const kind = `${file.mimeType} ${file.name}`;
    if (/^application\/json |\.json$/i.test(kind)) return connection.insertJSONFromPath(file.name, options);
    if (!/^text\/(?:csv|tab-separated-values) |\.[ct]sv$/i.test(kind)) {
      throw new TypeError(
        `DuckDB cannot read "${file.name}". Give it CSV, TSV, JSON, Arrow, Parquet or DuckDB.`,
      );
    }
    return connection.insertCSVFromPath(file.name, options).catch((error: unknown) => {
      // DuckDB guesses types from the first rows. When a later row disagrees, keep everything as text.
      if (!String(error).includes("Could not convert")) throw error;
      return connection.query(`CREATE TABLE ${table} AS FROM read_csv_auto(${path}, ALL_VARCHAR=TRUE)`);
    });
  }
}

/** The method that gives an Arquero table's bytes, which was renamed in its version 6. */
function bytesOf(table: unknown): (() => Uint8Array) | undefined {
  const { toArrowIPC, toArrowBuffer } = Object(table) as Record<string, (() => Uint8Array) | undefined>;
  return toArrowIPC ?? toArrowBuffer;
}

function quote(text: string, mark: string): string {
  return mark + text.replaceAll(mark, mark + mark) + mark;
}
