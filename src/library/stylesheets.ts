type Copy = Node | CSSStyleSheet | undefined;

/** The stylesheets that we have added to the page, by URL. */
export const links = new Map<string, Promise<unknown>>();
const mirrored = new WeakMap<ShadowRoot, WeakMap<CSSStyleSheet, Copy>>();

const LIBRARY_SELECTOR = /\.(?:(?:inputs|oi)-[0-9a-f]{6}|katex|leaflet-)/;

/** Inputs, KaTeX and Leaflet style the document, which does not reach into a shadow root: repeat them there. */
export function mirrorStylesheets(root: ShadowRoot): void {
  const copies = mirrored.get(root) ?? new WeakMap<CSSStyleSheet, Copy>();
  mirrored.set(root, copies);
  const { styleSheets, adoptedStyleSheets } = root.ownerDocument;
  // Without these, a copy could not be adopted either.
  for (const sheet of adoptedStyleSheets ? [...styleSheets, ...adoptedStyleSheets] : []) {
    if (!copies.has(sheet)) copies.set(sheet, copyOf(sheet));
    const copy = copies.get(sheet);
    // Checked each time, since the root's owner may render it anew.
    if (copy instanceof Node) {
      if (copy.parentNode !== root) root.append(copy);
    } else if (copy && !root.adoptedStyleSheets.includes(copy)) {
      root.adoptedStyleSheets = [...root.adoptedStyleSheets, copy];
    }
  }
}

function copyOf(sheet: CSSStyleSheet): Copy {
  if (sheet.href && links.has(sheet.href)) return sheet.ownerNode!.cloneNode();
  // An app's bundler may have joined these rules with its own, which must stay out.
  const rules = readableRules(sheet).filter((text) => LIBRARY_SELECTOR.test(text));
  if (rules.length === 0) return undefined;
  const copy = new CSSStyleSheet();
  copy.replaceSync(`@layer nb-embed{${rules.join("")}}`);
  return copy;
}

function readableRules(sheet: CSSStyleSheet): string[] {
  try {
    return Array.from(sheet.cssRules, (rule) => rule.cssText);
  } catch {
    return []; // From another origin.
  }
}
