import { links, rulesOf } from "../../library/npm/stylesheets.js";

type Copy = Node | CSSStyleSheet | undefined;

const mirrored = new WeakMap<ShadowRoot, WeakMap<object, Copy>>();

const LIBRARY_SELECTOR = /\.(?:(?:inputs|oi)-[0-9a-f]{6}|katex|leaflet-)/;

/** Inputs, KaTeX and Leaflet style the document, which does not reach into a shadow root: repeat them there. */
export function mirrorStylesheets(root: ShadowRoot): void {
  const copies = mirrored.get(root) ?? new WeakMap<object, Copy>();
  mirrored.set(root, copies);
  const { styleSheets, adoptedStyleSheets } = root.ownerDocument;
  for (const sheet of [...styleSheets, ...adoptedStyleSheets]) {
    // A link that was put back has a new sheet.
    const key = sheet.href ? sheet.ownerNode! : sheet;
    if (!copies.has(key)) copies.set(key, copyOf(sheet));
    const copy = copies.get(key);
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
  const rules = rulesOf(sheet)?.filter((text) => LIBRARY_SELECTOR.test(text));
  if (!rules?.length) return undefined;
  const copy = new CSSStyleSheet();
  copy.replaceSync(`@layer nb-libraries{${rules.join("")}}`);
  return copy;
}
