import type { CellState } from "../core/index.js";
import { type CellObserver, type InspectorFactory, defaultInspector } from "./inspector.js";
import { OwnChild } from "./own-child.js";
import { styleContent } from "./styles.js";

/** What an `<nb-cell>` shows: its placeholder, the inspector's drawing, or its user's error message. */
export class Output {
  readonly #host: HTMLElement;
  readonly #child: OwnChild;
  readonly #placeholder = document.createElement("slot");
  readonly #error = Object.assign(document.createElement("slot"), {
    name: "error",
    role: "alert",
    hidden: true,
  });
  #isFirst = true;
  #observer: CellObserver | undefined;

  constructor(host: HTMLElement, root: ParentNode) {
    this.#host = host;
    this.#child = new OwnChild(host, "nb-output");
    this.#error.addEventListener("slotchange", () => this.#reveal(!this.#error.hidden));
    root.append(this.#placeholder, this.#child.slot, this.#error);
  }

  /** Draws a state. While it is pending, whatever was seen before stays. */
  draw(
    { status, value, error }: CellState,
    name: string | undefined,
    factory?: InspectorFactory | null,
  ): void {
    const { node } = this.#child;
    const observer = (this.#observer ??= (factory ?? defaultInspector)(node));
    if (status === "pending") return observer.pending?.();

    if (this.#isFirst) this.#child.removeCopies();
    this.#isFirst = false;
    this.#placeholder.hidden = true;
    this.#reveal(Boolean(error));
    styleContent(this.#host);
    if (error) {
      node.setAttribute("role", "alert");
      observer.rejected?.(error, name);
    } else {
      node.removeAttribute("role");
      // A cell that has just left the page lets go of its node only in a moment.
      const holder = value instanceof Node && value.parentElement;
      if (holder && holder !== node && holder.slot === node.slot && !holder.isConnected)
        holder.replaceChildren();
      observer.fulfilled?.(value, name);
    }
  }

  /** Keeps what is drawn from widening the page around it, which would in turn widen what is drawn. */
  set fluid(fluid: boolean) {
    this.#child.slot.classList.toggle("fluid", fluid);
  }

  /** Back to the placeholder, or with `failed` to the user's error message alone. */
  clear(failed = false): void {
    this.#child.remove();
    this.#observer = undefined;
    if (failed) this.#child.removeCopies();
    // Output that came with cloned or saved markup is the better placeholder.
    this.#placeholder.hidden = failed || this.#child.slot.assignedElements().length > 0;
    this.#reveal(failed);
  }

  #reveal(failed: boolean): void {
    this.#error.hidden = !failed;
    this.#child.slot.hidden = failed && this.#error.assignedNodes().length > 0;
  }
}
