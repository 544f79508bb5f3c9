// A link such as /@user/slug in a notebook from Observable means a page there. Loaded only for such a notebook.

import type { AnyNotebook } from "../../owner/sandboxed.js";
import type { Owned, Owner } from "../../owner/owner.js";

const SITE = "https://observablehq.com";
const LINKS = "a, area";

/** Keeps the root-relative links that the notebook's cells draw, now and later, pointing at Observable. */
export function redirectLinks({ owned }: Owner, notebook: AnyNotebook): void {
  const observed = new WeakSet<Element>();
  const observer = new MutationObserver((records) => {
    for (const { type, target, addedNodes } of records)
      for (const node of type === "attributes" ? [target] : addedNodes) redirectIn(node);
  });

  function redirectIn(node: Node): void {
    if (!(node instanceof Element)) return;
    for (const link of node.matches(LINKS) ? [node] : node.querySelectorAll(LINKS)) {
      // An SVG link may have its address in `xlink:href`.
      for (const address of link.attributes) {
        if (address.localName === "href" && /^\s*\/(?![/\\])/.test(address.value) && isDrawn(link))
          address.value = SITE + address.value.trim();
      }
    }
  }

  /** A placeholder is the page's, and so is a cell that the page gave as source. */
  function isDrawn(link: Element): boolean {
    const cell = link.closest('[slot="nb-output"]')?.parentElement as Owned | undefined;
    return Boolean(cell && owned.has(cell)) && !("code" in (notebook.cellOf(cell!.cellRef!) ?? {}));
  }

  let isDue = false;
  function observeNewCells(): void {
    isDue = false;
    if (notebook.disposal.aborted) return;
    for (const cell of owned) {
      if (observed.has(cell)) continue;
      observed.add(cell);
      observer.observe(cell, { childList: true, subtree: true, attributeFilter: ["href"] });
      redirectIn(cell);
    }
  }

  notebook.changeListeners.add(() => {
    if (!isDue) queueMicrotask(observeNewCells);
    isDue = true;
  });
  notebook.disposal.addEventListener("abort", () => observer.disconnect());
}
