// A notebook's cells, as a person chooses among them.

import type { Outline } from "../analysis/outline.js";
import type { CellInfo } from "../core/index.js";
import { functionBody } from "../core/cells/function-body.js";
import { isViewName, stemOf, viewName } from "../shared/cell-names.js";
import type { PickableCell } from "./choice.js";

const MOST_SOURCE = 120;

export function pickableCells(outline: Outline): PickableCell[] {
  const { rows } = outline;
  const byName = new Map(rows.map((row) => [row.name, row]));
  const labelOf = ({ name, id, index }: CellInfo): string =>
    name ?? (id && !/^\d+$/.test(id) ? id : `Cell ${index}`);

  function viewsAbove(row: CellInfo): string[] {
    const above = new Set([row]);
    for (const { dependencies } of above)
      for (const name of dependencies.flatMap((each) => [each, viewName(each)]))
        if (byName.has(name)) above.add(byName.get(name)!);
    return [...above].flatMap(({ name }) => (name !== row.name && isViewName(name) ? name! : []));
  }

  function attributeOf(name: string): string | undefined {
    const spelling = name.replace(/(?<=[a-z\d])[A-Z]/g, "-$&").toLowerCase();
    try {
      return /^[\w$-]+$/.test(spelling) && outline.matchInput(spelling) === name
        ? `input-${spelling}`
        : undefined;
    } catch {
      // Two names differ only in their case.
      return undefined;
    }
  }

  /** The halves of a view and of a mutable, and a document's modules, are not cells to their author. */
  const isInner = ({ name, kind }: CellInfo): boolean =>
    name !== null && (/^(?:initial |mutable |__|\.+\/)/.test(name) || (kind === "view" && !isViewName(name)));

  return rows.flatMap((row) => {
    if (isInner(row)) return [];
    const { name, id, index } = row;
    const written = outline.find(index)?.sourceInfo?.cell;
    const isHolder = Boolean(written?.holds);
    const source = isHolder
      ? ""
      : written
        ? row.source
        : functionBody(row.source).replace(/^\s*\{?\s*return\s*\(/, "");
    return {
      ref: name ?? (id && outline.find(id) === outline.find(index) ? id : index),
      label: labelOf(row),
      source: source.replace(/\s+/g, " ").trim().slice(0, MOST_SOURCE),
      isHolder,
      views: viewsAbove(row),
      effects: outline
        .effectsOf([name ?? index])
        .map((each) => labelOf(rows.find((other) => other.index === each)!)),
      attribute: isViewName(name) ? attributeOf(stemOf(name!, "viewof")) : undefined,
    };
  });
}
