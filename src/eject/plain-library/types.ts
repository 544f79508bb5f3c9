// The types of a table's columns, by the rules of Observable's data table cells.

export type Row = Record<string, unknown>;

export interface Column {
  name: string;
  type: string;
  inferred?: string;
}

export type Rows = Row[] & { columns?: string[]; schema?: Column[] };

/** ISO or American, with or without a time. */
const DATE =
  /^(?:(?:[-+]\d\d)?\d{4}-\d\d-\d\d|\d\d?\/\d\d?\/\d{2,4})(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d{3})?)?(?:Z|[-+]\d\d:\d\d)?)?$/;

/** Every type that a value could be read as. */
function typesOf(value: unknown): string[] {
  if (typeof value === "number") return Number.isInteger(value) ? ["integer", "number"] : ["number"];
  if (typeof value === "string") {
    const text = value.trim();
    if (/^(?:true|false)$/i.test(text)) return ["boolean", "string"];
    if (!Number.isNaN(Number(text))) return [...typesOf(Number(text)), "string"];
    return DATE.test(text) ? ["date", "string"] : ["string"];
  }
  if (value instanceof Date) return ["date"];
  return [Array.isArray(value) ? "array" : value instanceof ArrayBuffer ? "buffer" : typeof value];
}

const isBlank = (value: unknown): boolean => value == null || (typeof value === "string" && !value.trim());

/** The type that nine in ten of a column's first hundred values have. */
function inferType(rows: Row[], name: string): string {
  const values = rows.slice(0, 100).flatMap((row) => (isBlank(row[name]) ? [] : [typesOf(row[name])]));
  const count = (type: string): number => values.filter((types) => types.includes(type)).length;
  const specific = ["boolean", "integer", "number", "date", "bigint", "array", "object", "buffer"];
  const candidates = [...specific.sort((a, b) => count(b) - count(a)), "string"];
  return candidates.find((type) => count(type) >= Math.max(1, values.length * 0.9)) ?? "other";
}

/** A column of any other type is left as it is. */
const CONVERSIONS: Record<string, (value: never) => unknown> = {
  string: (value: string | null) => (value == null ? value : String(value)),
  number: (value) => (isBlank(value) ? NaN : Number(value)),
  integer: (value) => (isBlank(value) ? NaN : Number(value)),
  bigint(value: string | bigint | null) {
    if (value == null || typeof value === "bigint") return value;
    return !isBlank(value) && Number.isInteger(Number(value)) ? BigInt(value) : undefined;
  },
  boolean(value: unknown) {
    if (typeof value !== "string") return value == null ? value : Boolean(value);
    return /^\s*true\s*$/i.test(value) ? true : /^\s*false\s*$/i.test(value) ? false : null;
  },
  date(value: Date | number | string | null) {
    if (value == null || value instanceof Date) return value;
    if (typeof value === "number") return new Date(value);
    const text = String(value).trim();
    return isBlank(value) ? null : new Date(DATE.test(text) ? text : NaN);
  },
};

/** New rows, with a `schema`. A column has the type that was `chosen` for it, else its own, else the likeliest. */
export function withTypes(rows: Rows, chosen?: Column[]): Rows & { schema: Column[] } {
  if (rows.schema && !chosen) return Object.assign([...rows], { schema: rows.schema });
  const names = rows.columns ?? [...new Set(rows.flatMap((row) => Object.keys(row ?? {})))];
  const found =
    rows.schema ??
    names.map((name) => {
      const type = inferType(rows, name);
      return { name, type, inferred: type };
    });
  const schema = found.map((column) => ({
    ...column,
    type: chosen?.find(({ name }) => name === column.name)?.type ?? column.type,
  }));
  const convert = (row: Row, { name, type }: Column): [string, unknown] => [
    name,
    CONVERSIONS[type] ? CONVERSIONS[type](row[name] as never) : row[name],
  ];
  const typed = rows.map((row) => Object.fromEntries(schema.map((column) => convert(row, column))));
  return Object.assign(typed, { schema });
}
