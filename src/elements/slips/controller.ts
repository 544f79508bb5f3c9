// Tells cheaply whether a tag may have been miswritten. Only then is the rest of this folder loaded, to look closely.

import type { ReactiveController } from "@lit/reactive-element";
import { type NotebookController, type Owned, type Owner, owners } from "../owner/owner.js";
import { seemsOpen } from "./seems-open.js";

export const slipsOfOwned = (element: Owned): ReactiveController => ({
  hostConnected: () =>
    checkMarkup(
      element,
      () =>
        !owners.has(element.notebook!) ||
        (element.isParsed && (seemsOpen(element) || element.matches("nb-cell:not([name],[index])"))),
    ),
});

/** `hasCells` says whether it has a source or a template. */
export const slipsOfNotebook = (
  { element, session }: Owner,
  hasCells: () => unknown,
): NotebookController => ({
  hostConnected: () =>
    checkMarkup(
      element,
      () => !hasCells() || (seemsOpen(element) && !element.querySelector("nb-cell:not([for],.nb-cells>*)")),
    ),
  loaded: () => checkMarkup(element, () => element.src && session.notebook?.isUsed === false),
});

/** Asks once the scripts that are running have had their turn. */
function checkMarkup(element: HTMLElement, isSuspect: () => unknown): void {
  setTimeout(() => {
    if (element.isConnected && isSuspect())
      import("./index.js").then((slips) => slips.lookAt(element), console.warn);
  });
}
