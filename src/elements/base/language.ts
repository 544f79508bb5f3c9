import { ancestors } from "./ancestors.js";

/** The nearest `lang`, through shadow roots. */
export function languageOf(element: Element): string | undefined {
  const marked = [element, ...ancestors(element)].find(
    (node) => node instanceof Element && node.hasAttribute("lang"),
  );
  return (marked as Element | undefined)?.getAttribute("lang") || undefined;
}
