// `{typed: "auto"}`: one inferred type for each column. Loaded on first use.

import { enforceSchema } from "@observablehq/stdlib/src/fileAttachment.js";
import { inferSchema } from "@observablehq/stdlib/src/table.js";

export function withSchema(rows: object[], columns: string[]): object[] {
  return enforceSchema(rows, inferSchema(rows, columns));
}
