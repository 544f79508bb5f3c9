import type { CellRef } from "../../core/index.js";
import type { LiveNotebook } from "../../core/notebook.js";
import type { OwnChild } from "../base/own-child.js";

/** The `<nb-cell>`s that a notebook's element writes for its `cells`. */
export class CellList {
  readonly #child: OwnChild;
  #elements = new Map<CellRef, HTMLElement>();

  constructor(child: OwnChild) {
    this.#child = child;
  }

  /** Cells that stay in the list keep their element, and so keep running. */
  show(cells: string | readonly CellRef[], notebook: LiveNotebook | undefined): void {
    const refs = (typeof cells === "object" ? [...cells] : String(cells).split(","))
      .map((ref) => (typeof ref === "string" ? ref.trim() : ref))
      .flatMap((ref) => meaningOf(ref, notebook));
    const elements = new Map(refs.map((ref) => [ref, this.#elements.get(ref) ?? create(ref)]));
    for (const [ref, element] of this.#elements) if (!elements.has(ref)) element.remove();
    this.#elements = elements;
    if (elements.size === 0) return this.#child.remove();

    const { node } = this.#child;
    let next = node.firstChild;
    for (const element of elements.values()) {
      // Moving an element that is already in place would take the focus from its control.
      if (element === next) next = element.nextSibling;
      else node.insertBefore(element, next);
    }
  }
}

/** Digits are a source cell's id if one has it, else an index, so they have to wait for the notebook. */
function meaningOf(ref: CellRef, notebook: LiveNotebook | undefined): CellRef | CellRef[] {
  if (ref === "*") return notebook?.whole ?? [];
  if (typeof ref === "number" || /\D/.test(ref)) return ref;
  return ref && notebook ? (notebook.has(ref) ? ref : Number(ref)) : [];
}

function create(ref: CellRef): HTMLElement {
  const element = document.createElement("nb-cell");
  element.setAttribute(typeof ref === "string" ? "name" : "index", String(ref));
  return element;
}
