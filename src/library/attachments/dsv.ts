import { autoType, dsvFormat } from "d3-dsv";

export interface DsvOptions {
  array?: boolean;
  typed?: boolean | "auto";
}

/**
 * `FileAttachment.csv()` and `.tsv()`. Only d3-dsv's row parser is used: its object parser compiles a
 * function, which a content security policy without `unsafe-eval` forbids.
 */
export async function parseDsv(
  text: string,
  delimiter: string,
  { array, typed }: DsvOptions = {},
): Promise<object[]> {
  const rows = dsvFormat(delimiter).parseRows(text);
  if (array) return typed ? rows.map((row) => autoType(row)) : rows;

  const columns = rows.shift() ?? [];
  // Copying a template gives every row one shape, and keeps a column named __proto__ a column.
  const template = Object.fromEntries(columns.map((column) => [column, ""]));
  const objects = rows.map((row) => {
    const object = { ...template };
    columns.forEach((column, i) => (object[column] = row[i] ?? ""));
    return typed && typed !== "auto" ? autoType<object, string>(object) : object;
  });
  if (typed === "auto") return (await import("./column-types.js")).withSchema(objects, columns);
  return Object.assign(objects, { columns });
}
