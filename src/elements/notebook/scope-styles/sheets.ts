// Finds the stylesheets that notebooks draw, and goes through their rules.

export type Styler = HTMLStyleElement | HTMLLinkElement;

/** What cells draw, and what `effects` has put in the page. */
const OUTPUT = "nb-cell > .nb-output, nb-notebook > .nb-styles";

export const stylersIn = (root: ParentNode): Styler[] => [
  ...root.querySelectorAll<Styler>(`:is(${OUTPUT}) :is(style, link[rel~=stylesheet])`),
];

/** The `<nb-cell>` or `<nb-notebook>` whose output this is. */
export const holderOf = (element: Element): Element | null | undefined =>
  element.closest(OUTPUT)?.parentElement;

/** Nothing for a sheet from another origin that has not allowed it to be read. */
export function rulesOf(parent: CSSStyleSheet | CSSRule | null | undefined): CSSRule[] | undefined {
  try {
    return [...((parent as Partial<CSSGroupingRule>).cssRules ?? [])];
  } catch {
    return undefined;
  }
}

// These go by a member, since a notebook in a frame has that frame's classes.
export const isStyleRule = (rule: CSSRule): rule is CSSStyleRule =>
  "selectorText" in rule && !rule.cssText.startsWith("@");
export const isImport = (rule: CSSRule): rule is CSSImportRule => "styleSheet" in rule;
export const isKeyframes = (rule: CSSRule): rule is CSSKeyframesRule => "findRule" in rule;
