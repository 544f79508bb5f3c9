// What an <nb-cell> tells of itself. This script has none of the elements' classes.

export const outputOf = (cell: Element): HTMLElement | null => cell.querySelector(":scope > .nb-output");

export const isPending = (cell: Element): boolean => cell.getAttribute("status") === "pending";

/** Pending, with nothing displayed yet. A document's page has cells in it. */
export const isBusy = (cell: Element): boolean =>
  cell.matches("[aria-busy=true], :has(nb-cell[aria-busy=true])");

export function labelOf(cell: Element): string {
  const { name, index } = cell as { name?: string | null; index?: number };
  return name ?? `index ${index}`;
}
