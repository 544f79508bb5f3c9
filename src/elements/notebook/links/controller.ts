import { LiveNotebook } from "../../../core/notebook.js";
import { importChunk } from "../../../shared/error.js";
import type { NotebookController, Owner } from "../../owner/owner.js";

/** The notebooks that are in the page. */
const present = new Set<Owner>();

function followFragment(event?: Event): void {
  // Where nothing is laid out, as in jsdom, there is nowhere to scroll to.
  if (location.hash && "scrollIntoView" in Element.prototype)
    import("./fragment.js").then((code) => code.followFragment(present, Boolean(event)), console.warn);
}

/** Links into a notebook and out of it. The code for each loads only where it has work. */
export const linksController = (owner: Owner): NotebookController => ({
  hostConnected() {
    present.add(owner);
    window.addEventListener("hashchange", followFragment);
    followFragment();
  },
  hostDisconnected: () => present.delete(owner),
  async prepare(notebook) {
    if (notebook instanceof LiveNotebook && notebook.definition.hosted)
      (await importChunk("links", import("./hosted-links.js"))).redirectLinks(owner, notebook);
  },
  loaded: followFragment,
});
