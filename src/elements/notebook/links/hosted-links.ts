// A link such as /@user/slug in a notebook from Observable means a page there. Loaded only for such a notebook.

import type { LiveNotebook } from "../../../core/notebook.js";
import type { NbCell } from "../../cell/nb-cell.js";
import type { Owner } from "../../owner/owned-element.js";

const SITE = "https://observablehq.com";
const LINKS = "a, area";

/** Keeps the root-relative links that the notebook's cells draw, now and later, pointing at Observable. */
export function redirectLinks({ parts }: Owner, notebook: LiveNotebook): void {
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
    const part = link.closest('[slot="nb-output"]')?.parentElement as NbCell | undefined;
    return Boolean(part && parts.has(part)) && !("source" in (notebook.cellOf(part!.cellRef!) ?? {}));
  }

  let isDue = false;
  function observeNewParts(): void {
    isDue = false;
    if (notebook.disposal.aborted) return;
    for (const part of parts) {
      if (observed.has(part)) continue;
      observed.add(part);
      observer.observe(part, { childList: true, subtree: true, attributeFilter: ["href"] });
      redirectIn(part);
    }
  }

  notebook.changeListeners.add(() => {
    if (!isDue) queueMicrotask(observeNewParts);
    isDue = true;
  });
  notebook.disposal.addEventListener("abort", () => observer.disconnect());
}
