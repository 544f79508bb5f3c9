import type { CellInfo } from "./cells.js";
import type { CellRef } from "./names.js";
import { calls, isStyleOnly } from "./source-text.js";

export interface Effect {
  cell: CellInfo;
  /** A style has its effect by being in the page, and any other by running. */
  style: boolean;
}

/**
 * The cells that the shown ones may need but do not depend on: those that are only a style, and those that nothing
 * uses and that take a shown cell as an input, like `chart.update(year)`.
 */
export function findEffects(graph: CellInfo[], shown: ReadonlySet<CellRef>): Effect[] {
  const isShown = ({ name, index }: CellInfo): boolean =>
    shown.has(index) || (name !== null && shown.has(name));
  const shownNames = new Set(graph.filter(isShown).map(({ name }) => name));
  const used = new Set<string | null>(graph.flatMap(({ dependencies }) => dependencies));
  return graph.flatMap((cell) => {
    if (shown.size === 0 || cell.kind !== "cell" || isShown(cell)) return [];
    // Reading a view's value does nothing to the view, but calling it does: a panel hands out its `append`.
    const actsOn = (name: string, at: number): boolean =>
      shownNames.has(name) || (shownNames.has(`viewof ${name}`) && calls(cell.source, at));
    const style = isStyleOnly(cell.source);
    return style || (!used.has(cell.name) && cell.dependencies.some(actsOn)) ? [{ cell, style }] : [];
  });
}
