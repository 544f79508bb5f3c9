// Rows, whichever way a cell holds them: in an array, or in an Arrow or Arquero table.

export interface Rows {
  columns: string[];
  length: number;
  /** `column` is a place in `columns`. */
  at(row: number, column: number): unknown;
}

interface ArrowTable {
  numRows: number;
  schema: { fields: { name: string; type: { typeId: number; scale?: number } }[] };
  getChildAt(index: number): { get(row: number): unknown };
}

interface ArqueroTable {
  columnNames(): string[];
  objects(): object[];
}

/** d3 lists an array's columns, and Observable's queries give it a schema. */
type List = ArrayLike<unknown> & Iterable<unknown> & { columns?: unknown; schema?: unknown };

/** Arrow's `Type`. */
const [DECIMAL, DATE, TIMESTAMP] = [7, 8, 10];

const has = (value: unknown, method: string): boolean =>
  typeof (value as Record<string, unknown> | null | undefined)?.[method] === "function";

const isArrow = (value: unknown): value is ArrowTable =>
  has(value, "getChildAt") && Array.isArray((value as Partial<ArrowTable>).schema?.fields);

const isArquero = (value: unknown): value is ArqueroTable =>
  has(value, "columnNames") && has(value, "objects");

export const isTable = (value: unknown): boolean => isArrow(value) || isArquero(value);

const isList = (value: unknown): value is List =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);

const isRecord = (item: unknown): item is Record<string, unknown> =>
  typeof item === "object" && item !== null && !(item instanceof Date);

/** Tells without reading them all. A d3 selection's nodes are no rows. */
export const hasRows = (value: unknown): boolean =>
  isTable(value) || (isList(value) && !has(value[0], "cloneNode"));

/** An array of plain values is one column, `value`. */
export function rowsOf(value: unknown): Rows | undefined {
  if (!hasRows(value)) return undefined;
  if (isArrow(value)) return ofArrow(value);
  return isArquero(value) ? ofList(value.objects(), value.columnNames()) : ofList(value as List);
}

export function* valuesIn(rows: Rows, column: number): Generator<unknown> {
  for (let row = 0; row < rows.length; row++) yield rows.at(row, column);
}

function ofList(list: List, listed = listedIn(list)): Rows {
  const found = new Set<string>();
  let hasPlain = false;
  for (const item of list) {
    if (isRecord(item)) for (const key of Object.keys(item)) found.add(key);
    else hasPlain ||= item != null;
  }
  if (hasPlain) found.add("value");
  // A cell may have changed the rows since their columns were listed.
  const columns = [...new Set([...listed.filter((name) => found.size === 0 || found.has(name)), ...found])];
  return {
    columns,
    length: list.length,
    at(row, column) {
      const [item, name] = [list[row], columns[column]!];
      if (!isRecord(item)) return name === "value" ? item : undefined;
      return name in Object.prototype && !Object.hasOwn(item, name) ? undefined : item[name];
    },
  };
}

function listedIn({ columns, schema }: List): string[] {
  if (Array.isArray(schema)) return schema.map((field) => String((field as { name: unknown }).name));
  return Array.isArray(columns) ? columns.map(String) : [];
}

function ofArrow(table: ArrowTable): Rows {
  const { fields } = table.schema;
  const vectors = fields.map((_, i) => table.getChildAt(i));
  return {
    columns: fields.map(({ name }) => name),
    length: table.numRows,
    at(row, column) {
      const value = vectors[column]!.get(row) as number | bigint | null;
      const { typeId, scale = 0 } = fields[column]!.type;
      if (value == null) return null;
      // It gives these as milliseconds, and as digits with no point.
      if (typeId === DATE || typeId === TIMESTAMP) return new Date(Number(value));
      return typeId === DECIMAL ? Number(`${String(value)}e${-scale}`) : value;
    },
  };
}
