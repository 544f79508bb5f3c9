// DuckDB for source notebooks, whose queries give Arrow tables and not arrays. Loaded on first use.

import type { Database } from "@duckdb/duckdb-wasm";
import { DuckDBClient as Classic } from "@observablehq/stdlib/src/duckdb.js";
import { openDuckDB } from "../duckdb.js";
import type { Library } from "../../library.js";
import { once } from "../../../shared/once.js";
import { SOURCE_PINS } from "../../npm/source-pins.js";

export function arrowClient(library: Library): { of(sources?: object, config?: object): Promise<object> } {
  return class DuckDBClient extends Classic {
    readonly #database: Database;

    constructor(database: Database) {
      super(database);
      this.#database = database;
    }

    get [Symbol.toStringTag](): string {
      return "DuckDBClient";
    }

    static async of(sources: object = {}, config: { query?: object } = {}): Promise<DuckDBClient> {
      const query = { castDecimalToDouble: true, ...config.query };
      const whole = { filesystem: { forceFullHTTPReads: true }, ...config, query };
      return new DuckDBClient(await openDuckDB(library, SOURCE_PINS, sources, whole));
    }

    static async sql(sources?: object, config?: object): Promise<unknown> {
      const client = await DuckDBClient.of(sources, config);
      return client.sql.bind(client);
    }

    async query(text: string, parameters: unknown[] = []): Promise<unknown> {
      const connection = await this.#database.connect();
      try {
        return await (parameters.length > 0
          ? (await connection.prepare(text)).query(...parameters)
          : connection.query(text));
      } finally {
        await connection.close();
      }
    }

    override describeTables(): Promise<unknown> {
      return new Classic(this.#database).describeTables();
    }

    override describeColumns(options?: object): Promise<unknown> {
      return new Classic(this.#database).describeColumns(options);
    }
  };
}

const opened = new WeakMap<Library, WeakMap<object, Map<string, Promise<object>>>>();

/** A database whose one table is `source`. Every query of the same data shares it. */
export function databaseOf(library: Library, source: unknown, name: string): Promise<object> {
  if (typeof source !== "object" || source === null)
    throw new TypeError(
      `"${name}" cannot be queried. Make it a database client, an array, a table or a file.`,
    );
  const bySource = opened.get(library) ?? opened.set(library, new WeakMap()).get(library)!;
  const byName = bySource.get(source) ?? bySource.set(source, new Map()).get(source)!;
  return once(byName, name, () => arrowClient(library).of({ [name]: source }));
}
