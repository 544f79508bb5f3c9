// The catalogue with all its columns, for the tools that run in Node.

import { CLASSIC } from "./classic.js";
import type { Row } from "./row.js";
import { SOURCE } from "./source.js";

/** The rows for a name, of which the first is the one that cells get. */
export const rowsFor = (name: string, isSource: boolean): Row[] =>
  (isSource ? [SOURCE, CLASSIC] : [CLASSIC]).flatMap((table) =>
    Object.hasOwn(table, name) ? table[name]! : [],
  );
