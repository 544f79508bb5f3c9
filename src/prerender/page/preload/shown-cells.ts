// What an <nb-cell> tells of itself. This script has none of the elements' classes.

export const outputOf = (cell: Element): HTMLElement | null => cell.querySelector(":scope > .nb-output");

export const isPending = (cell: Element): boolean => cell.getAttribute("status") === "pending";

/** Pending, with nothing displayed yet. */
export const isBusy = (cell: Element): boolean => cell.ariaBusy === "true";

export function labelOf(cell: Element): string {
  const { name, index } = cell as { name?: string | null; index?: number };
  return name ?? `index ${index}`;
}
