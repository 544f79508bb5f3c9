// Runs in the page: what a cell shows, as an SVG file that needs nothing else.

import type { CellRef } from "../core/index.js";
import { NotebookError } from "../shared/error.js";
import { composeFigure } from "./compose.js";
import { styledCopy, stylingOf } from "./chart-styles.js";

const LOCAL = /url\(\s*["']?#([^"')]+)/g;
const REFERS = /url\(|(?:href|src)=/;

export async function svgOf(output: Element, ref: CellRef): Promise<string> {
  const area = (svg: Element): number => svg.clientWidth * svg.clientHeight;
  const outermost = [...output.querySelectorAll("svg:not(svg *)")] as SVGSVGElement[];
  // The largest is the chart, and the others are a legend's swatches.
  const [chart] = outermost.length > 1 ? outermost.sort((a, b) => area(b) - area(a)) : outermost;
  if (!chart || chart.matches(".observablehq--caret")) {
    throw new NotebookError("bad-input", `"${ref}" draws no SVG. Save it in another format, such as png.`, {
      cell: String(ref),
    });
  }
  const figure = chart.closest("figure");
  if (figure && output.contains(figure)) return serialize(await standingAlone(composeFigure(figure)));

  const markup = serialize(chart);
  const styling = stylingOf(chart, markup);
  if (styling.wanted.size > 0 || REFERS.test(markup) || !chart.firstChild)
    return serialize(await standingAlone(styledCopy(chart, styling)));
  // Only the opening tag changes, so the rest need not be copied. An attribute's ">" is written as "&gt;".
  return serialize(styledCopy(chart, styling, false)).replace(/\/>$/, "") + markup.slice(markup.indexOf(">"));
}

export const serialize = (svg: Element): string => new XMLSerializer().serializeToString(svg);

/** Gives a copy all that it refers to in the page. */
export async function standingAlone(svg: SVGSVGElement): Promise<SVGSVGElement> {
  const here = location.href.replace(/#.*/, "");
  const pending: Element[] = [svg];
  for (const root of pending) {
    const ids: string[] = [];
    for (const element of [root, ...root.querySelectorAll("*")]) {
      for (const attribute of element.attributes) {
        if (!attribute.value.includes("#")) continue;
        // DOM.uid spells a reference with the page's whole address.
        const value = (attribute.value = attribute.value.replaceAll(`${here}#`, "#"));
        ids.push(
          ...(attribute.localName === "href" && value.startsWith("#")
            ? [value.slice(1)]
            : Array.from(value.matchAll(LOCAL), ([, id]) => id!)),
        );
      }
    }
    for (const id of ids) {
      const outside = svg.getElementById(id) ? null : document.getElementById(id);
      if (outside instanceof SVGElement)
        pending.push(svg.appendChild(create("defs")).appendChild(outside.cloneNode(true) as Element));
    }
  }
  const images = [...svg.querySelectorAll("image, img")].flatMap((image) =>
    [...image.attributes].filter(({ localName }) => /^(?:href|src)$/.test(localName)),
  );
  await Promise.all(
    images
      .filter(({ value }) => !value.startsWith("data:"))
      .map(async (attribute) => (attribute.value = await dataUrlOf(attribute.value))),
  );
  return svg;
}

export function create<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string | number> = {},
): SVGElementTagNameMap[Tag] {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  return element;
}

/** An image that its server will not let us read keeps its address. */
async function dataUrlOf(url: string): Promise<string> {
  const blob = await fetch(url).then(
    (response) => (response.ok ? response.blob() : undefined),
    () => {},
  );
  if (!blob) return url;
  return new Promise((resolve) => {
    const reader = Object.assign(new FileReader(), { onload: () => resolve(reader.result as string) });
    reader.readAsDataURL(blob);
  });
}
