import { libraryError, locate } from "./locate.js";
import { once } from "./once.js";
import type { LibraryOptions } from "./options.js";

type Copy = Node | CSSStyleSheet | undefined;

const links = new Map<string, Promise<unknown>>();
const mirrored = new WeakMap<ShadowRoot, WeakMap<CSSStyleSheet, Copy>>();

const LIBRARY_SELECTOR = /\.(?:(?:inputs|oi)-[0-9a-f]{6}|katex|leaflet-)/;

/** Adds a library's stylesheet to the page, unless the host gave a module and so styles it itself. */
export async function linkStylesheet(
  options: LibraryOptions,
  script: string,
  stylesheet: string,
): Promise<void> {
  const [{ url: scriptUrl }, { url }] = await Promise.all([
    locate(options, script),
    locate(options, stylesheet),
  ]);
  if (!url || (!scriptUrl && url === (await locate({ cdn: options.cdn }, stylesheet)).url)) return;
  await once(links, url, () => {
    const link = Object.assign(document.createElement("link"), { rel: "stylesheet", href: url });
    document.head.append(link);
    return new Promise((resolve, reject) => {
      link.onload = resolve;
      link.onerror = () => {
        link.remove();
        reject(libraryError(stylesheet, url, "the request failed"));
      };
    });
  });
}

/** Inputs, KaTeX and Leaflet style the document, which does not reach into a shadow root: repeat them there. */
export function mirrorStylesheets(root: ShadowRoot): void {
  const copies = mirrored.get(root) ?? new WeakMap<CSSStyleSheet, Copy>();
  mirrored.set(root, copies);
  for (const sheet of root.ownerDocument.styleSheets) {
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
