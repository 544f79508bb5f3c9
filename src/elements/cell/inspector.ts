import { Inspector } from "@observablehq/inspector";
import type { NotebookError } from "../../core/index.js";

/** Observable's observer interface. Every method is optional. */
export interface CellObserver {
  pending?(): void;
  fulfilled?(value: unknown, name?: string): void;
  rejected?(error: NotebookError, name?: string): void;
}

/** Makes the observer that draws a cell into `node`. */
export type InspectorFactory = (node: HTMLElement) => CellObserver;

const VALUES = ":is(.observablehq--collapsed, .observablehq--expanded)";
const TOGGLES = `${VALUES} > a`;

/** Observable's inspector, with our messages for errors and with a keyboard for its toggles. */
export function defaultInspector(node: HTMLElement): CellObserver {
  const inspector = new Inspector(node);
  node.addEventListener("focus", enter);
  node.addEventListener("keydown", press);
  // A click replaces a toggle with one that is no button yet.
  node.addEventListener("load", ({ target }) => (target as Element).matches(VALUES) && buttons(node), true);
  return {
    // An error is output too, and keeps its look until something replaces it.
    pending: () => node.classList.add("observablehq--running"),
    fulfilled(value, name) {
      inspector.fulfilled(value, name);
      if (node.firstChild !== value && node.querySelector(TOGGLES)) node.tabIndex = 0;
      else node.removeAttribute("tabindex");
    },
    rejected(error) {
      // The inspector prints this, and passes it on in an `error` event that some notebooks listen for.
      inspector.rejected(Object.assign(new Error(error.message, { cause: error.cause }), { name: "" }));
      node.removeAttribute("tabindex");
    },
  };
}

/** The toggles become buttons only when the focus arrives, since a generator redraws them every frame. */
function enter(this: HTMLElement): void {
  this.removeAttribute("tabindex");
  buttons(this)[0]?.focus({ preventScroll: true });
}

function press(this: HTMLElement, event: KeyboardEvent): void {
  const toggle = event.target as HTMLElement;
  if ((event.key !== "Enter" && event.key !== " ") || !toggle.matches(TOGGLES)) return;
  event.preventDefault();
  const at = buttons(this).indexOf(toggle);
  // The inspector listens for this alone, and answers by replacing the toggle.
  toggle.dispatchEvent(new MouseEvent("mouseup", { bubbles: true }));
  const after = buttons(this);
  (after[at] ?? after.at(-1))?.focus();
}

function buttons(node: HTMLElement): HTMLElement[] {
  return Array.from(node.querySelectorAll<HTMLElement>(TOGGLES), (toggle) => {
    const isOpen = !toggle.className && toggle.parentElement!.matches(".observablehq--expanded");
    return Object.assign(toggle, { role: "button", tabIndex: 0, ariaExpanded: String(isOpen) });
  });
}
