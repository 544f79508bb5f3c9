// What the text modes draw.

const ADDRESSES = ["src", "href", "poster", "srcset"];
const RELATIVE = /^(?![a-z][\w+.-]*:|[#/]|$)/i;

export function plainText(text: string): HTMLElement {
  return Object.assign(document.createElement("pre"), { textContent: text });
}

/** Makes the images and links of a Markdown or HTML cell point beside its file, which the page may not be. */
export function rebase(value: unknown, base: string): unknown {
  if (!(value instanceof Element) || base === document.baseURI.replace(/#.*/, "")) return value;
  const resolve = (url: string): string =>
    RELATIVE.test(url) && URL.canParse(url, base) ? new URL(url, base).href : url;
  for (const element of [value, ...value.querySelectorAll(ADDRESSES.map((name) => `[${name}]`).join())]) {
    for (const name of ADDRESSES) {
      const text = element.getAttribute(name) ?? "";
      const resolved = name === "srcset" ? text.replace(/(?<=^\s*|,\s+)\S*[^\s,]/g, resolve) : resolve(text);
      if (resolved !== text) element.setAttribute(name, resolved);
    }
  }
  return value;
}
