// Data table cells and SQL cells.

import { ArrowDuckDBClient, DuckDBClient } from "./duckdb.js";
import { Attachment } from "./files.js";
import { type Column, type Row, type Rows, withTypes } from "./types.js";

type Value = string | number;

/** What was chosen in a data table cell. */
interface Operations {
  from: { table: string | { database?: string; schema?: string; table: string } };
  select: { columns: string[] | null };
  filter: { type: string; operands: { type: string; value: Value }[] }[];
  sort: { column: string; direction: string }[];
  slice: { from: number | null; to: number | null };
  types?: Column[];
  names?: { column: string; name: string }[];
  derive?: { name: string; value: (row: Row) => unknown }[];
}

interface Client {
  sql?(strings: string[], ...values: unknown[]): Promise<unknown>;
  queryTag(strings: string[], ...values: unknown[]): unknown[];
  query(...query: unknown[]): Promise<unknown>;
  escape?(name: string): string;
}

const isClient = (source: unknown): source is Client =>
  typeof (source as Client)?.sql === "function" || typeof (source as Client)?.queryTag === "function";

const ask = (client: Client, strings: string[], values: unknown[]): Promise<unknown> =>
  client.sql ? client.sql(strings, ...values) : client.query(...client.queryTag(strings, ...values));

/** A data table cell, over rows, a file of them, or a database. */
export async function queryTable(given: unknown, operations: Operations): Promise<unknown> {
  let source = await given;
  if (isClient(source)) return queryDatabase(source, operations);
  if (source instanceof Attachment) {
    const kind = `${source.mimeType} ${source.name}`;
    source = await (/json\b/i.test(kind)
      ? source.json()
      : source.dsv({ delimiter: /tab-separated|\.tsv$/i.test(kind) ? "\t" : "," }));
  }
  if (!Array.isArray(source) && !ArrayBuffer.isView(source))
    throw new TypeError("The source of a data table must be an array, a file or a database.");
  const items = Array.from(source as unknown[]);
  const first = items.find((item) => item != null);
  const isColumn = first !== undefined && (typeof first !== "object" || first instanceof Date);
  return queryRows(isColumn ? items.map((value) => ({ value })) : (source as Rows), operations);
}

/** A data table cell whose source may be one that only DuckDB reads: Arrow, Arquero or Parquet. */
export async function queryAnyTable(
  given: unknown,
  operations: Operations,
  _invalidation?: unknown,
  name?: string,
): Promise<unknown> {
  const source = await given;
  const isRows =
    source instanceof Attachment ? !/\.(?:arrow|parquet)$/i.test(source.name) : Array.isArray(source);
  return queryTable(isRows || ArrayBuffer.isView(source) ? source : databaseOf(source, name), operations);
}

/** The tag of a SQL cell. */
export function querySql(source: unknown, _invalidation?: unknown, name?: string): unknown {
  return async (strings: string[], ...values: unknown[]) =>
    ask(await databaseOf(await source, name), strings, values);
}

const databases = new WeakMap<object, Promise<unknown>>();

/** A client as it is, and anything else as the one table of a database that its queries share. */
export async function databaseOf(source: unknown, name?: string, Kind = DuckDBClient): Promise<Client> {
  if (isClient(source)) return source;
  if (typeof source !== "object" || !source)
    throw new TypeError("The source of a query must be an array, a table, a file or a database.");
  name ??= source instanceof Attachment ? source.name.replace(/(?:@\d+)?(?:\.\w+)?$/, "") : "__table";
  if (!databases.has(source)) databases.set(source, Kind.of({ [name]: source }));
  return databases.get(source) as Promise<Client>;
}

/** What a SQL cell queries. */
export function arrowDatabaseOf(source: unknown, name: string): Promise<unknown> {
  return databaseOf(source, name, ArrowDuckDBClient);
}

function isValid(value: unknown, type: Value): boolean {
  if (type === "number") return typeof value === "number" && !Number.isNaN(value);
  if (type === "integer") return Number.isInteger(value);
  if (type === "date") return value instanceof Date && !Number.isNaN(Number(value));
  if (type === "array") return Array.isArray(value);
  if (type === "buffer") return value instanceof ArrayBuffer;
  return value != null && (!/^(?:string|boolean|bigint|object)$/.test(String(type)) || typeof value === type);
}

const FILTERS: Record<string, (value: Value, ...operands: Value[]) => boolean> = {
  eq: (value, other: unknown) => (other instanceof Date ? Number(value) === Number(other) : value === other),
  ne: (value, other) => value !== other,
  lt: (value, other) => value < other,
  lte: (value, other) => value <= other,
  gt: (value, other) => value > other,
  gte: (value, other) => value >= other,
  c: (value, part) => typeof value === "string" && value.includes(part as string),
  nc: (value, part) => typeof value === "string" && !value.includes(part as string),
  in: (value, ...others) => others.includes(value),
  nin: (value, ...others) => !others.includes(value),
  n: (value) => value == null,
  nn: (value) => value != null,
  v: isValid,
  nv: (value, type) => !isValid(value, type),
};

function queryRows(source: Rows, { types, derive, filter, sort, slice, select, names }: Operations): Row[] {
  const nameOf = (column: string): string => names?.find((each) => each.column === column)?.name ?? column;
  const renamed = (row: Row, columns = Object.keys(row)): Row =>
    Object.fromEntries(columns.map((column) => [nameOf(column), row[column]]));
  const typed = withTypes(source, types);

  // A formula that fails leaves its value undefined.
  const errors = new Map<string, object[]>();
  const formulas = (row: Row, index: number): [string, unknown][] =>
    derive!.map(({ name, value }) => {
      try {
        return [name, value(renamed(row))];
      } catch (error) {
        (errors.get(name) ?? errors.set(name, []).get(name)!).push({ index, error });
        return [name, undefined];
      }
    });
  const derived = withTypes(derive ? typed.map((row, i) => Object.fromEntries(formulas(row, i))) : [], types);
  let rows: Row[] = typed.map((row, i) => (derive ? { ...row, ...derived[i] } : row));

  for (const { type, operands } of filter) {
    const [column, ...values] = operands.map(({ value }) => value);
    rows = rows.filter((row) => FILTERS[type]!(row[column!] as Value, ...values));
  }
  // What is missing comes last, in either direction.
  const rank = (value: Value): number => Number(value == null || !(value >= value));
  for (const { column, direction } of [...sort].reverse()) {
    const sign = direction === "desc" ? -1 : 1;
    const compare = (a: Value, b: Value): number => rank(a) - rank(b) || sign * (a < b ? -1 : a > b ? 1 : 0);
    rows.sort((a, b) => compare(a[column] as Value, b[column] as Value));
  }
  rows = rows.slice(Math.max(0, slice.from ?? 0), Math.max(0, slice.to ?? Infinity));

  const all = [...typed.schema, ...derived.schema];
  const chosen = select.columns?.flatMap((name) => all.find((column) => column.name === name) ?? []) ?? all;
  const [schema, fullSchema] = [chosen, all].map((columns) =>
    columns.map((column) => ({ ...column, name: nameOf(column.name) })),
  );
  const result =
    select.columns || names ? rows.map((row) => renamed(row, select.columns ?? undefined)) : rows;
  return Object.assign(result, { schema, fullSchema, errors });
}

/** Each ? takes a value. */
const CONDITIONS: Record<string, string> = {
  eq: "= ?",
  ne: "<> ?",
  lt: "< ?",
  lte: "<= ?",
  gt: "> ?",
  gte: ">= ?",
  c: "LIKE ?",
  nc: "NOT LIKE ?",
  in: "IN (?)",
  nin: "NOT IN (?)",
  n: "IS NULL",
  nn: "IS NOT NULL",
  v: "IS NOT NULL",
  nv: "IS NULL",
};

function queryDatabase(client: Client, { from, select, names, filter, sort, slice }: Operations): unknown {
  const quote = (name: Value): string => client.escape?.(String(name)) ?? String(name);
  const { table } = from;
  const path = typeof table === "string" ? [table] : [table.database, table.schema, table.table];
  const columns = select.columns?.map((column) => {
    const name = names?.find((each) => each.column === column)?.name;
    return name ? `${quote(column)} AS ${quote(name)}` : quote(column);
  });
  // In the text, a null character marks the place of each of these.
  const values: Value[] = [];
  const conditions = filter.map(({ type, operands: [column, ...operands] }) => {
    const write = ({ type: kind, value }: (typeof operands)[0]): string => {
      if (kind === "column") return quote(value);
      values.push(/^n?c$/.test(type) ? `%${value}%` : value);
      return "\0";
    };
    return `${write(column!)} ${CONDITIONS[type]!.replace("?", () => operands.map(write).join())}`;
  });
  const order = sort.map(({ column, direction }) => `${quote(column)} ${direction.toUpperCase()}`);
  const text = [
    `SELECT ${columns?.join(", ") ?? "*"} FROM ${path.flatMap((part) => (part ? quote(part) : [])).join(".")}`,
    conditions.length > 0 && `WHERE ${conditions.join("\nAND ")}`,
    order.length > 0 && `ORDER BY ${order.join(", ")}`,
    (slice.to ?? slice.from) != null &&
      `LIMIT ${slice.to == null ? 1e9 : slice.to - (slice.from ?? 0)}${slice.from == null ? "" : ` OFFSET ${slice.from}`}`,
  ];
  return ask(client, text.filter(Boolean).join("\n").split("\0"), values);
}
