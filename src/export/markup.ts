// Makes SVG elements, and writes them as XML.

import type { Box } from "./box.js";
import { colorOf } from "./css-values.js";

export type Attributes = Record<string, string | number | undefined>;

export const round = (n: number): number => Math.round(n * 100) / 100;

export function create<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: (Node | string)[]
): SVGElementTagNameMap[Tag] {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  element.append(...children);
  return assign(element, attributes);
}

/** The outermost element of a file that shows this much, at its own size. */
export const framed = ({ x, y, width, height }: Box, ...children: Node[]): SVGSVGElement =>
  create("svg", { width, height, viewBox: [x, y, width, height].join(" ") }, ...children);

export function assign<T extends Element>(element: T, attributes: Attributes): T {
  for (const [name, value] of Object.entries(attributes))
    if (value !== undefined)
      element.setAttribute(name, typeof value === "number" ? String(round(value)) : value);
  return element;
}

/** The attributes that give a computed colour to a fill, a stroke or a gradient's stop. */
export function paint(what: "fill" | "stroke" | "stop", color: string): Attributes {
  const { rgb, alpha } = colorOf(color);
  return { [what === "stop" ? "stop-color" : what]: rgb, [`${what}-opacity`]: alpha < 1 ? alpha : undefined };
}

/** A page can hold these, and one of them makes a whole XML file unreadable. */
// eslint-disable-next-line no-control-regex -- They are what it looks for.
const NOT_XML = /[\0-\x08\v\f\x0e-\x1f\ufffe\uffff\p{Cs}]/gu;

export const serialize = (svg: Element): string =>
  new XMLSerializer().serializeToString(svg).replace(NOT_XML, "\ufffd");
