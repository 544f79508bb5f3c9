// A cell's value, as the text of a JSON file.

import { isTable, rowsOf } from "../data/rows.js";
import { NotebookError, messageOf } from "../shared/error.js";
import type { Subject } from "./warnings.js";

/** JSON would write a Map, a Set or a node as `{}`, and refuse a BigInt. */
export function plainJson(value: unknown): string {
  const replace = function (this: Record<string, unknown>, key: string, each: unknown): unknown {
    // `each` has been through `toJSON`, which for an Arquero table gives text.
    const rows = isTable(this[key]) && rowsOf(this[key]);
    if (rows)
      return Array.from({ length: rows.length }, (_, row) =>
        Object.fromEntries(rows.columns.map((name, column) => [name, rows.at(row, column)])),
      );
    if (globalThis.Node && each instanceof Node) throw new Error("it holds a part of the page, and not data");
    if (each instanceof Map || each instanceof Set || ArrayBuffer.isView(each))
      return Array.from(each as Iterable<unknown>);
    return typeof each === "bigint" ? String(each) : each;
  };
  if (typeof value === "function") throw new Error("it is a function");
  return JSON.stringify(value, replace) ?? "null";
}

export function toJson(value: unknown, cell: Subject): string {
  try {
    return plainJson(value);
  } catch (cause) {
    const reason = messageOf(cause).split("\n")[0];
    throw new NotebookError("bad-input", `The value of "${cell}" cannot be written as JSON (${reason}).`, {
      cell: String(cell),
      cause,
    });
  }
}
