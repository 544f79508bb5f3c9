// DuckDB, through duckdb-wasm.

import type { Connection, Database, Table } from "@duckdb/duckdb-wasm";
import { Attachment, FileAttachment } from "./files.js";
import type { Row } from "./types.js";

type Config = { query?: object };

/** By the number that Arrow gives each. */
const ARROW_TYPES: Record<number, string> = {
  2: "integer",
  3: "number",
  4: "buffer",
  5: "string",
  6: "boolean",
  7: "number",
  8: "date",
  9: "date",
  10: "date",
  12: "array",
  13: "object",
  14: "object",
  15: "buffer",
  16: "array",
};

const SQL_TYPES = {
  bigint: /^(?:U?BIG|HUGE)INT$/,
  integer: /^U?(?:INTEGER|SMALLINT|TINYINT)$|^DECIMAL\(/,
  number: /^(?:DOUBLE|REAL|FLOAT)$/,
  boolean: /^BOOLEAN$/,
  date: /^(?:DATE|TIMESTAMP(?: WITH TIME ZONE)?)$/,
  string: /^(?:VARCHAR|UUID)$/,
};

const quoted = (text: string, mark = '"'): string => mark + text.replaceAll(mark, mark + mark) + mark;

async function connected<T>(database: Database, work: (connection: Connection) => Promise<T>): Promise<T> {
  const connection = await database.connect();
  return work(connection).finally(() => connection.close());
}

function runQuery(database: Database, text: string, parameters: unknown[] = []): Promise<Table> {
  return connected(database, async (connection) =>
    parameters.length > 0 ? (await connection.prepare(text)).query(...parameters) : connection.query(text),
  );
}

/** A database in the page. Its queries give arrays of rows. */
export class DuckDBClient {
  dialect = "duckdb";
  /** The database itself, under the name that notebooks know. */
  _db: Database;

  constructor(database: Database) {
    this._db = database;
  }

  /** With a table for each of the `sources`: a file, an array, an Arrow or Arquero table, or `{data or file, ...options}`. */
  static async of(sources: object = {}, config: Config = {}): Promise<DuckDBClient> {
    const duckdb = await import("@duckdb/duckdb-wasm");
    const worker = await duckdb.createWorker(
      await reachable(import.meta.resolve("@duckdb/duckdb-wasm/dist/duckdb-browser-eh.worker.js")),
    );
    const database = new duckdb.AsyncDuckDB(new duckdb.VoidLogger(), worker);
    await database.instantiate(
      await reachable(import.meta.resolve("@duckdb/duckdb-wasm/dist/duckdb-eh.wasm")),
    );
    const query = { castTimestampToDate: true, castBigIntToDouble: true, ...config.query };
    await database.open({ ...config, query });
    for (const [name, given] of Object.entries(sources)) {
      const source: unknown = await given;
      const table =
        typeof source === "string" || source instanceof URL ? FileAttachment(String(source)) : source;
      await connected(database, (connection) => addTable(database, connection, name, table as Row));
    }
    return new this(database);
  }

  async query(text: string, parameters?: unknown[]): Promise<object> {
    const table = await runQuery(this._db, text, parameters);
    const schema = table.schema.fields.map(({ name, type, nullable }) => ({
      name,
      type: ARROW_TYPES[type.typeId] ?? "other",
      nullable,
      databaseType: type.toString(),
    }));
    return Object.assign(table.toArray(), { schema });
  }

  async queryRow(text: string, parameters?: unknown[]): Promise<unknown> {
    return (await runQuery(this._db, text, parameters)).toArray()[0] ?? null;
  }

  async queryStream(text: string, parameters?: unknown[]): Promise<object> {
    const rows = (await DuckDBClient.prototype.query.call(this, text, parameters)) as { schema: unknown };
    return {
      schema: rows.schema,
      async *readRows() {
        yield rows;
      },
    };
  }

  sql(strings: string[], ...parameters: unknown[]): Promise<object> {
    return this.query(strings.join("?"), parameters);
  }

  queryTag(strings: string[], ...parameters: unknown[]): unknown[] {
    return [strings.join("?"), parameters];
  }

  escape(name: string): string {
    return quoted(name);
  }

  async describeTables(): Promise<object[]> {
    return (await runQuery(this._db, "SHOW TABLES")).toArray().map(({ name }) => ({ name }));
  }

  async describeColumns({ table }: { table: string }): Promise<object[]> {
    return (await runQuery(this._db, `DESCRIBE ${quoted(table)}`)).toArray().map((row) => ({
      name: row.column_name,
      type:
        Object.entries(SQL_TYPES).find(([, test]) => test.test(row.column_type as string))?.[0] ?? "other",
      nullable: row.null !== "NO",
      databaseType: row.column_type,
    }));
  }
}

/** The same, but its queries give Arrow tables. */
export class ArrowDuckDBClient extends DuckDBClient {
  static override of(sources?: object, config: Config = {}): Promise<DuckDBClient> {
    const query = { castDecimalToDouble: true, ...config.query };
    return super.of(sources, { ...config, query });
  }

  static async sql(sources?: object, config?: Config): Promise<unknown> {
    const client = await ArrowDuckDBClient.of(sources, config);
    return client.sql.bind(client);
  }

  override query(text: string, parameters?: unknown[]): Promise<object> {
    return runQuery(this._db, text, parameters);
  }
}

/** DuckDB would wait for ever for a part of itself that does not come. */
async function reachable(url: string): Promise<string> {
  const response = await fetch(url, { method: "HEAD" }).catch(() => undefined);
  if (!response?.ok) throw new Error(`Could not load ${url}: ${response?.status ?? "no answer"}`);
  return url;
}

async function addTable(
  database: Database,
  connection: Connection,
  name: string,
  source: Row,
): Promise<unknown> {
  const isWrapped = Object.getPrototypeOf(source) === Object.prototype;
  const { file, data = file, ...rest } = isWrapped ? source : ({ data: source } as Row);
  const options = { name, schema: "main", ...rest };
  if (!(data instanceof Attachment)) return connection.insertArrowTable(await toArrow(name, data), options);

  const [bytes, kind] = [new Uint8Array(await data.arrayBuffer()), `${data.mimeType} ${data.name}`];
  if (/\.arrow$/i.test(kind)) return connection.insertArrowFromIPCStream(bytes, options);
  await database.registerFileBuffer(data.name, bytes);
  const [table, path] = [quoted(name), quoted(data.name, "'")];
  if (/\.parquet$/i.test(kind)) return connection.query(`CREATE VIEW ${table} AS FROM parquet_scan(${path})`);
  if (/\.(?:duckdb|ddb|db)$/i.test(kind)) return connection.query(`ATTACH ${path} AS ${table} (READ_ONLY)`);
  if (/^application\/json |\.json$/i.test(kind)) return connection.insertJSONFromPath(data.name, options);
  if (!/^text\/(?:csv|tab-separated-values) |\.[ct]sv$/i.test(kind))
    throw new TypeError(
      `DuckDB cannot read "${data.name}". Give it CSV, TSV, JSON, Arrow, Parquet or DuckDB.`,
    );
  return connection.insertCSVFromPath(data.name, options).catch((error: unknown) => {
    // Types are guessed from the first rows. If a later one disagrees, all stays text.
    if (!String(error).includes("Could not convert")) throw error;
    return connection.query(`CREATE TABLE ${table} AS FROM read_csv_auto(${path}, ALL_VARCHAR=TRUE)`);
  });
}

async function toArrow(name: string, data: unknown): Promise<unknown> {
  const { getChild, toArrowBuffer, toArrowIPC = toArrowBuffer } = Object(data) as Record<string, () => never>;
  if (getChild) return data;
  const arrow = await import("apache-arrow");
  if (toArrowIPC) return arrow.tableFromIPC(toArrowIPC.call(data));
  if (!Array.isArray(data) && !ArrayBuffer.isView(data))
    throw new TypeError(`The source of the table "${name}" is not a file, an array or a table.`);
  const [first] = data as unknown[];
  const isColumn = first !== undefined && (typeof first !== "object" || first instanceof Date);
  return isColumn ? arrow.tableFromArrays({ [name]: data }) : arrow.tableFromJSON(data);
}
