// SQLite, through sql.js. Loaded on first use.

import { sql } from "@observablehq/stdlib/src/dependencies.js";
import { SQLiteDatabaseClient as Client } from "@observablehq/stdlib/src/sqlite.js";
import { download } from "../download.js";
import type { Library } from "../library.js";
import { defaultOf } from "../npm/require.js";

interface SQLite {
  Database: new (bytes: unknown) => unknown;
}

type Initialize = (config: { locateFile(): string }) => Promise<SQLite>;

export async function loadSQLite({ require }: Library): Promise<SQLite> {
  const [initialize, wasm] = await Promise.all([
    require(sql.resolve()).then(defaultOf<Initialize>),
    require.resolve(sql.resolve("dist/sql-wasm.wasm")),
  ]);
  return initialize({ locateFile: () => wasm });
}

/** Observable's client, but for `open`, which there loads sql.js past the resolver. */
export function sqliteClient(library: Library): { open(source: unknown): Promise<object> } {
  async function bytesOf(source: unknown): Promise<unknown> {
    if (typeof source === "string") source = (await download(source, library.signal)).bytes.slice(0);
    if (source instanceof Response || source instanceof Blob) source = await source.arrayBuffer();
    return source instanceof ArrayBuffer ? new Uint8Array(source) : source;
  }

  return class SQLiteDatabaseClient extends Client {
    /** The name that the inspector shows. A bundler renames this class, which shares it with its base. */
    get [Symbol.toStringTag](): string {
      return "SQLiteDatabaseClient";
    }

    static async open(source: unknown): Promise<object> {
      const [sqlite, bytes] = await Promise.all([loadSQLite(library), Promise.resolve(source).then(bytesOf)]);
      return new SQLiteDatabaseClient(new sqlite.Database(bytes));
    }

    static override [Symbol.hasInstance](value: unknown): boolean {
      return value instanceof Client;
    }
  };
}
