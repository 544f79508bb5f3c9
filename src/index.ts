// The entry that registers the elements. `nb-embed/elements` has the same classes and no side effects.

import { NbCell, NbCheck, NbGraph, NbInput, NbNotebook } from "./elements/index.js";

export * from "./core/index.js";
export * from "./elements/index.js";

declare global {
  interface HTMLElementTagNameMap {
    "nb-notebook": NbNotebook;
    "nb-cell": NbCell;
    "nb-input": NbInput;
    "nb-check": NbCheck;
    "nb-graph": NbGraph;
  }
}

// There is no page on a server, and a page may include the script twice.
if (globalThis.document) {
  for (const [tag, element] of Object.entries({
    "nb-notebook": NbNotebook,
    "nb-cell": NbCell,
    "nb-input": NbInput,
    "nb-check": NbCheck,
    "nb-graph": NbGraph,
  })) {
    if (!customElements.get(tag)) customElements.define(tag, element);
  }
}
