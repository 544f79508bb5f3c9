// Tells cheaply whether a tag may have been miswritten. Only then is the code in slips/ loaded, to look closely.

/**
 * HTML ignores the slash in `<nb-cell />`, so the element takes in the rest of its parent: the white space that
 * would have followed it, and more than a plain placeholder has.
 */
export const seemsOpen = (element: Element): boolean =>
  !(element.nextSibling instanceof Text) &&
  (/^[\s.,:;%)]/.test(element.firstChild?.nodeValue ?? "") ||
    !!element.querySelector(":scope>:not([slot],img,svg)"));

/** Asks once the scripts that are running have had their turn. */
export function checkMarkup(element: HTMLElement, isSuspect: () => unknown): void {
  setTimeout(() => {
    if (element.isConnected && isSuspect())
      import("./index.js").then((slips) => slips.lookAt(element), console.warn);
  });
}
