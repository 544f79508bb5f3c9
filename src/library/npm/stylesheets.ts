/** The stylesheets that we have added to the page, by URL. */
export const links = new Map<string, Promise<unknown>>();

/** A rule that takes the box from every element, or from every control. */
export const RESET =
  /^(?:[^{]*, )?(?:\*|:where\(:not.*|button|input)(?:[,:][^{]*)? \{.* (?:margin|padding|border|all)[\w-]*: (?:0|none|unset)/;

export type Root = Document | ShadowRoot;

/** The stylesheets in a root, less those that cells have drawn and those that we have linked. */
export function pageSheets(root: Root): CSSStyleSheet[] {
  return [...root.styleSheets, ...root.adoptedStyleSheets].filter(
    ({ ownerNode, href }) => !links.has(href!) && !(ownerNode as Element | null)?.closest(".nb-output"),
  );
}

/** The text of each rule, unless the sheet is from another origin. */
export function rulesOf(sheet: CSSStyleSheet): string[] | undefined {
  try {
    return Array.from(sheet.cssRules, (rule) => rule.cssText);
  } catch {
    return undefined;
  }
}
