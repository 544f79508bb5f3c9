// What a notebook's own styles may do to the page. Few pages need the work, so it is loaded on demand.

import { importChunk } from "../../../shared/error.js";
import type { NotebookController, Owner } from "../../owner/owner.js";

let scope: typeof import("./scope.js") | undefined;

export function scopeStylesController(owner: Owner): NotebookController {
  // A style that is added later, or by `effects`, tells of itself this way.
  owner.element.addEventListener("load", () => noticeStyles(owner, owner.element), true);
  return {
    hostUpdated: () => void scopeStyles(owner).catch(console.error),
    // No cell may draw a style before it can be scoped.
    prepare: () => scopeStyles(owner),
  };
}

/** Applies `scope-styles` or takes it back. Only the first use has to wait. */
async function scopeStyles(owner: Owner): Promise<void> {
  if (owner.element.scopeStyles) scope ??= await importChunk("scope-styles", import("./scope.js"));
  scope?.updateScope(owner);
}

/** Call when there may be a new style in a cell or a notebook. Those of Plot and Inputs keep to themselves. */
export function noticeStyles(owner: Owner, within: Element): void {
  if (!owner.element.scopeStyles && within.querySelector("link,style:not([class^=plot-]>*,form>*)"))
    // A built site, which is only its notebook, does without the hint.
    import("./hint.js").then(
      (hint) => hint.hintAtLeak(owner, within),
      () => {},
    );
}
