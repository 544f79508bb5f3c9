import type { CellRef } from "../../core/index.js";
import type { AnyNotebook } from "../owner/sandboxed.js";
import { linkedCells } from "../../formats/address.js";
import { ancestors } from "../base/ancestors.js";
import { OwnChild } from "../base/own-child.js";
import type { NotebookController, Owner } from "../owner/owner.js";

/** The `<nb-cell>`s that a notebook's element writes for its `cells`. */
export class CellListController implements NotebookController {
  readonly child: OwnChild;

  readonly #owner: Owner;
  readonly #source: () => unknown;
  #elements = new Map<CellRef, HTMLElement>();
  #isBare = true;

  constructor(owner: Owner, source: () => unknown) {
    this.child = new OwnChild(owner.element, "nb-cells");
    this.#owner = owner;
    this.#source = source;
  }

  hostUpdated(): void {
    this.child.removeCopies();
    this.#show(this.#owner.element.cells ?? this.#impliedCells(), this.#owner.session.notebook);
  }

  /** A bare tag shows the cells that its link chooses, else the whole notebook. */
  #impliedCells(): string[] {
    const { element } = this.#owner;
    const { id, childNodes } = element;
    // WordPress's classic editor ends each line with a <br>.
    const isContent = (node: Node): boolean =>
      node instanceof Element
        ? !/^nb-(?:problems|cells|styles)$/.test(node.slot) && !node.matches("template,br,.nb-frame")
        : node instanceof Text && node.data.trim() !== "";
    // For good: taking away its last cell must not bring up the whole notebook.
    this.#isBare &&= !id && ![...childNodes].some(isContent);
    if (!this.#isBare) return [];
    if (document.readyState === "loading" && ![element, ...ancestors(element)].some((n) => n.nextSibling)) {
      // The parser may be just about to add children.
      document.addEventListener("DOMContentLoaded", () => element.requestUpdate(), { once: true });
      return [];
    }
    const source = this.#source();
    const linked = typeof source === "string" ? linkedCells(source) : [];
    return linked.length > 0 ? linked : ["*"];
  }

  /** Cells that stay in the list keep their element, and so keep running. */
  #show(cells: string | readonly CellRef[], notebook: AnyNotebook | undefined): void {
    const refs = (typeof cells === "object" ? [...cells] : String(cells).split(","))
      .map((ref) => (typeof ref === "string" ? ref.trim() : ref))
      .flatMap((ref) => meaningOf(ref, notebook));
    const elements = new Map(refs.map((ref) => [ref, this.#elements.get(ref) ?? create(ref)]));
    for (const [ref, element] of this.#elements) if (!elements.has(ref)) element.remove();
    this.#elements = elements;
    if (elements.size === 0) return this.child.remove();

    const { node } = this.child;
    let next = node.firstChild;
    for (const element of elements.values()) {
      // Moving an element that is already in place would take the focus from its control.
      if (element === next) next = element.nextSibling;
      else node.insertBefore(element, next);
    }
  }
}

/** Digits are a source cell's id if one has it, else an index, so they have to wait for the notebook. */
function meaningOf(ref: CellRef, notebook: AnyNotebook | undefined): CellRef | CellRef[] {
  if (ref === "*") return notebook?.whole ?? [];
  if (typeof ref === "number" || /\D/.test(ref)) return ref;
  return ref && notebook ? (notebook.has(ref) ? ref : Number(ref)) : [];
}

function create(ref: CellRef): HTMLElement {
  const element = document.createElement("nb-cell");
  element.setAttribute(typeof ref === "string" ? "name" : "index", String(ref));
  return element;
}
