import { viewName } from "../../shared/cell-names.js";
import type { Variable } from "../runtime/internals.js";
import type { CellInfo, WrittenCell } from "./cells.js";
import type { CellRef } from "./names.js";
import { calls, isStyleOnly } from "./source-text.js";

export interface Effect {
  cell: CellInfo;
  /** A style has its effect by being in the page, and any other by running. */
  style: boolean;
}

/** The effects that are running, other than styles. A shown copy runs its own copy of those that act on its cell. */
export const runningEffects = new WeakSet<Variable>();

/**
 * The cells that the shown ones may need but do not depend on: those that are only a style, and those that nothing
 * uses and that take a shown cell as an input, like `chart.update(year)`.
 */
export function findEffects(
  graph: CellInfo[],
  shown: ReadonlySet<CellRef>,
  cellOf: (ref: CellRef) => WrittenCell | undefined,
): Effect[] {
  // A source cell is shown or used as a whole, whichever of its names that is by.
  const shownCells = new Set([...shown].map(cellOf));
  // A document's page runs all its cells.
  if ([...shownCells].some((cell) => cell?.holds && cell.slot === undefined)) return [];
  const isShown = ({ index }: CellInfo): boolean => shownCells.has(cellOf(index));
  const isViewValue = ({ name, dependencies }: CellInfo): boolean => dependencies.includes(viewName(name));
  const shownNames = new Set(
    graph
      .filter((cell) => isShown(cell) && (!isViewValue(cell) || shown.has(cell.name!)))
      .map(({ name }) => name),
  );
  const used = new Set(graph.flatMap(({ dependencies }) => dependencies.map(cellOf)));
  return graph.flatMap((cell) => {
    if (shown.size === 0 || cell.kind !== "cell" || isShown(cell) || cellOf(cell.index)?.holds) return [];
    const code = cellOf(cell.index)?.code ?? cell.source;
    // Reading a view's value does nothing to the view, but calling it does: a panel hands out its `append`.
    const actsOn = (name: string, at: number): boolean =>
      shownNames.has(name) || (shownNames.has(viewName(name)) && calls(code, at));
    const style = isStyleOnly(code);
    return style || (!used.has(cellOf(cell.index)) && cell.dependencies.some(actsOn))
      ? [{ cell, style }]
      : [];
  });
}
