// Shows a value that is no node, through Observable's inspector. Loaded for the first such value.

import { Inspector } from "@observablehq/inspector";

const VALUES = ":is(.observablehq--collapsed, .observablehq--expanded)";
const TOGGLES = `${VALUES} > a`;

const inspectors = new WeakMap<HTMLElement, Inspector>();

/** Draws the value into `node`, with a keyboard for its toggles. */
export function inspect(node: HTMLElement, value: unknown, name?: string): void {
  if (!inspectors.has(node)) {
    inspectors.set(node, new Inspector(node));
    node.addEventListener("focus", enter);
    node.addEventListener("keydown", press);
    // A click replaces a toggle with one that is no button yet.
    node.addEventListener("load", ({ target }) => (target as Element).matches(VALUES) && buttons(node), true);
  }
  inspectors.get(node)!.fulfilled(value, name);
  if (node.querySelector(TOGGLES)) node.tabIndex = 0;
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
