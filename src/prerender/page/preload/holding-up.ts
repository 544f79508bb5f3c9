import type { CellInfo, CellRef, CellState } from "../../../core/index.js";

interface Cells {
  graph(): CellInfo[];
  peek(ref: CellRef): CellState;
}

/** The pending cells that `refs` need and that wait for no other. Without `refs`, those of the whole notebook. */
export function holdingUp(notebook: Cells, refs?: CellRef[]): string[] {
  const rows = notebook.graph();
  const isPending = (ref: CellRef): boolean => notebook.peek(ref).status === "pending";
  const needed = new Set((refs ?? rows.map(({ name, index }) => name ?? index)).filter(isPending));
  const culprits = new Set<string>();
  for (const ref of needed) {
    const own = rows.filter(({ name, index, id }) => [name, index, id].includes(ref));
    const inputs = own
      .flatMap(({ dependencies }) => dependencies)
      .filter((input) => rows.some(({ name }) => name === input) && isPending(input));
    for (const input of inputs) needed.add(input);
    if (inputs.length === 0) culprits.add(own[0]?.name ?? (typeof ref === "number" ? `index ${ref}` : ref));
  }
  return [...culprits];
}
