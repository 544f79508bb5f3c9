// Observable's data table and SQL cells. Loaded on first use.

import { isArqueroTable } from "@observablehq/stdlib/src/arquero.js";
import { isArrowTable } from "@observablehq/stdlib/src/arrow.js";
import { arrow11 } from "@observablehq/stdlib/src/dependencies.js";
import { __query, arrayIsPrimitive, isDataArray } from "@observablehq/stdlib/src/table.js";
import type { Arrow } from "../attachments/binary-files.js";
import { duckdbClient } from "./duckdb.js";
import { AbstractFile } from "../attachments/file.js";
import type { Library } from "../library.js";

/** `__query`. Sources that Observable's would open past the resolver are opened here first. */
export function createQuery(library: Library): typeof __query {
  function inDuckDB(source: unknown, name?: string): Promise<unknown> {
    name ??= source instanceof AbstractFile ? source.name.replace(/(?:@\d+)?(?:\.\w+)?$/, "") : "__table";
    return duckdbClient(library).of({ [name]: source });
  }

  const forSql = remembered(async (source, name) => {
    if (source instanceof AbstractFile && source.mimeType === "application/x-sqlite3") return source.sqlite();
    if (isDataArray(source) && arrayIsPrimitive(source)) {
      const arrow = await library.require<Arrow>(arrow11.resolve());
      return inDuckDB(arrow.tableFromArrays({ [name ?? "value"]: source }), name);
    }
    const isData =
      source instanceof AbstractFile || isDataArray(source) || isArrowTable(source) || isArqueroTable(source);
    return isData ? inDuckDB(source, name) : source;
  });

  const forTable = remembered(async (source, name) => {
    if (source instanceof AbstractFile) {
      if (source.mimeType === "text/csv") return source.csv();
      if (source.mimeType === "text/tab-separated-values") return source.tsv();
      if (source.mimeType === "application/json") return source.json();
    }
    return isDataArray(source) ? source : forSql(source, name);
  });

  const query: typeof __query = async (source, operations, invalidation, name) =>
    __query(await forTable(await source, name), operations, invalidation, name);
  query.sql = (source, invalidation, name) => {
    return async (...args) => __query.sql(await forSql(await source, name), invalidation, name)(...args);
  };
  return query;
}

type Open = (source: unknown, name?: string) => Promise<unknown>;

/** Opens each source once, or again if it is an array that has grown, as a streamed result does. */
function remembered(open: Open): Open {
  const opened = new WeakMap<object, { length: unknown; result: Promise<unknown> }>();
  return (source, name) => {
    if (typeof source !== "object" || source === null) return Promise.resolve(source);
    const { length } = source as { length?: unknown };
    let entry = opened.get(source);
    if (!entry || entry.length !== length) {
      opened.set(source, (entry = { length, result: open(source, name) }));
      entry.result.catch(() => opened.delete(source));
    }
    return entry.result;
  };
}
