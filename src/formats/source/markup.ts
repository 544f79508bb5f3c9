// What the text modes draw.

import type { Shipped } from "../../library/attachments/source.js";

const ADDRESSES = ["src", "href", "poster", "srcset"];
const RELATIVE = /^(?![a-z][\w+.-]*:|[#/\\\s]|$)/i;

export function plainText(text: string): HTMLElement {
  return Object.assign(document.createElement("pre"), { textContent: text });
}

/** Makes the images and links of a Markdown or HTML cell point beside its file, which the page may not be. */
export function rebase(value: unknown, base: string, shipped: Shipped = {}): void {
  if (!(value instanceof Element)) return;
  const isElsewhere = base !== document.baseURI.replace(/#.*/, "");
  const resolve = (url: string): string =>
    Object.hasOwn(shipped, url)
      ? shipped[url]!
      : isElsewhere && RELATIVE.test(url)
        ? new URL(url, base).href
        : url;
  for (const element of [value, ...value.querySelectorAll(ADDRESSES.map((name) => `[${name}]`).join())]) {
    for (const name of ADDRESSES) {
      const text = element.getAttribute(name) ?? "";
      const resolved =
        name === "srcset"
          ? text.replace(/\S*[^\s,](?=\s+[\d.]+[wx]|\s*$|,\s)/g, (part) =>
              /^[\d.]+[wx]$/.test(part) ? part : resolve(part),
            )
          : resolve(text);
      if (resolved !== text) element.setAttribute(name, resolved);
    }
  }
}

/** A document's cells may use what its scripts define, so those run first, in order. */
export async function afterScripts(page: Element): Promise<Element> {
  for (const script of page.querySelectorAll(
    "script[src]:is(:not([type]), [type$=javascript]):not([nomodule])",
  ))
    await new Promise((done) => document.head.append(Object.assign(script, { onload: done, onerror: done })));
  return page;
}
