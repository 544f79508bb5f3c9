// `::before` and `::after` cannot be measured, so an element stands in for each while the picture is drawn.

import { split, unquote, urlOf } from "./css-values.js";
import { isDecorated } from "./extent.js";
import type { Changes } from "./layout.js";
import { elementsIn, isReplaced } from "./shown.js";
import type { Lose } from "./warnings.js";

const QUOTES: Record<string, string> = { "open-quote": "“", "close-quote": "”" };

export function standInForGenerated(root: Element, changes: Changes, lose: Lose): void {
  const standIns = elementsIn(root)
    .filter((element) => !isReplaced(element) && !element.shadowRoot)
    .flatMap((element) =>
      (["before", "after"] as const).flatMap((side) => {
        const standIn = standInFor(element, getComputedStyle(element, `::${side}`), lose);
        return standIn ? { element, side, standIn } : [];
      }),
    );
  if (standIns.length === 0) return;

  const sheet = new CSSStyleSheet();
  sheet.replaceSync("[data-nb-before]::before, [data-nb-after]::after { content: none !important }");
  for (const tree of new Set(standIns.map(({ element }) => element.getRootNode() as Document | ShadowRoot))) {
    tree.adoptedStyleSheets = [...tree.adoptedStyleSheets, sheet];
    changes.add(() => (tree.adoptedStyleSheets = tree.adoptedStyleSheets.filter((each) => each !== sheet)));
  }
  for (const { element, side, standIn } of standIns) {
    element.setAttribute(`data-nb-${side}`, "");
    element[side === "before" ? "prepend" : "append"](standIn);
    changes.add(() => (standIn.remove(), element.removeAttribute(`data-nb-${side}`)));
  }
}

function standInFor(element: Element, style: CSSStyleDeclaration, lose: Lose): HTMLElement | undefined {
  if (/^(?:none|normal|)$/.test(style.content) || style.display === "none") return undefined;
  const standIn = document.createElement("nb-generated");
  // What follows a slash is for screen readers.
  for (const part of split(style.content, " ")) {
    if (part === "/") break;
    const [src, attribute] = [urlOf(part), /^attr\(([\w-]+)/.exec(part)?.[1]];
    const text = part.startsWith('"')
      ? unquote(part)
      : attribute
        ? element.getAttribute(attribute)
        : QUOTES[part];
    if (src) standIn.append(Object.assign(new Image(), { src }));
    else if (text) standIn.append(text);
    else if (text === undefined) lose("leaves out what a style generates with " + part.replace(/\(.*/, "()"));
  }
  if (!standIn.firstChild && !isDecorated(style)) return undefined;
  for (const name of style)
    if (!/^(?:content$|animation|transition)/.test(name))
      standIn.style.setProperty(name, style.getPropertyValue(name));
  return standIn;
}
