// Gives an SVG all that it refers to: definitions elsewhere in the page, and images.

import { stylingOf } from "./chart-styles.js";
import { styledCopy } from "./charts.js";
import { create } from "./markup.js";
import type { Warnings } from "./warnings.js";

const LOCAL = /url\(\s*["']?#([^"')]+)/g;

/** `root` is the element that the SVG is a picture of. */
export function includeDefinitions(svg: SVGSVGElement, root: Element, warnings: Warnings): void {
  const here = location.href.replace(/#.*/, "");
  const pending: Element[] = [svg];
  const ids = new Set<string>();
  for (const part of pending) {
    for (const element of [part, ...part.querySelectorAll("*")]) {
      for (const attribute of [...element.attributes]) {
        // `setAttribute("xlink:href")` does nothing in a page, and in a file its prefix is an error.
        if (attribute.localName.includes(":")) element.removeAttributeNode(attribute);
        if (!attribute.value.includes("#")) continue;
        // DOM.uid spells a reference with the page's whole address.
        const value = (attribute.value = attribute.value.replaceAll(`${here}#`, "#"));
        if (attribute.localName !== "href") for (const [, id] of value.matchAll(LOCAL)) ids.add(id!);
        else if (value.startsWith("#")) ids.add(value.slice(1));
        else if (element.localName === "use")
          warnings.lose(`refers to the shape ${value}, and does not hold it`);
      }
    }
    for (const id of ids) {
      if (svg.getElementById(id)) continue;
      const original =
        root.querySelector(`#${CSS.escape(id)}`) ?? (root.getRootNode() as Document).getElementById(id);
      if (!(original instanceof SVGElement)) continue;
      pending.push(svg.appendChild(create("defs", {}, styledCopy(original, stylingOf(original), warnings))));
    }
    ids.clear();
  }
}

/** An image that its server will not let us read keeps its address. */
export async function includeImages(svg: SVGSVGElement, { lose }: Warnings): Promise<void> {
  const addresses = [...svg.querySelectorAll("image, feImage, img")]
    .flatMap((image) => [...image.attributes])
    .filter(({ localName, value }) => /^(?:href|src)$/.test(localName) && !/^(?:data:|#|$)/.test(value));
  const urls = [...new Set(addresses.map(({ value }) => value))];
  const contents = new Map(await Promise.all(urls.map(async (url) => [url, await dataUrlOf(url)] as const)));
  for (const address of addresses) {
    const content = contents.get(address.value);
    if (content) address.value = content;
    else {
      const { href, origin } = new URL(address.value, document.baseURI);
      address.value = href;
      lose(`does not hold an image from ${origin}, which is missing or needs CORS to be read`);
    }
  }
}

export async function dataUrlOf(url: string): Promise<string | undefined> {
  const blob = await fetch(url)
    .then((response) => (response.ok ? response.blob() : undefined))
    .catch(() => {});
  if (!blob) return undefined;
  return new Promise((resolve) => {
    const reader = Object.assign(new FileReader(), {
      onloadend: () => resolve((reader.result as string | null) ?? undefined),
    });
    reader.readAsDataURL(blob);
  });
}
