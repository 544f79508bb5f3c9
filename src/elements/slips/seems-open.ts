/**
 * HTML ignores the slash in `<nb-cell />`, so the element takes in the rest of its parent: the white space that
 * would have followed it, and more than a plain placeholder has.
 */
export const seemsOpen = (element: Element): boolean =>
  !(element.nextSibling instanceof Text) &&
  (/^[\s.,:;%)]/.test(element.firstChild?.nodeValue ?? "") ||
    !!element.querySelector(":scope>:not([slot],img,svg,template)"));
