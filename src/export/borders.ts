// The edge of an HTML box: its shape, border, outline and shadows.

import { type Box, SIDES, bordersOf, bottomOf, inset, rightOf } from "./box.js";
import { CLEAR, lengthOf, shadowsOf, split } from "./css-values.js";
import type { Drawing } from "./drawing.js";
import { type Attributes, create, paint, round } from "./markup.js";

const CORNERS = ["top-left", "top-right", "bottom-right", "bottom-left"];

type Point = [x: number, y: number];

/** Clockwise from the top left. */
const cornersOf = (box: Box): Point[] => [
  [box.x, box.y],
  [rightOf(box), box.y],
  [rightOf(box), bottomOf(box)],
  [box.x, bottomOf(box)],
];

const pathThrough = (points: Point[]): string =>
  `M${points.map((point) => point.map(round).join()).join("L")}`;

export const rectangle = (box: Box): string => `${pathThrough(cornersOf(box))}Z`;

/** The path around a box with its rounded corners, or around one that is `depth` further in. */
export function shapeOf(outer: Box, style: CSSStyleDeclaration, depth = 0): string {
  const box = inset(outer, depth);
  const given = CORNERS.map((corner): Point => {
    const [x = "", y = x] = split(style.getPropertyValue(`border-${corner}-radius`), " ");
    return [lengthOf(x, outer.width), lengthOf(y, outer.height)];
  });
  if (!given.flat().some(Boolean)) return rectangle(box);
  // Corners that would meet shrink together.
  const sizes = [outer.width, outer.height];
  const fit = Math.min(
    1,
    ...given.map((radii, i) => sizes[i % 2]! / (radii[i % 2]! + given[(i + 1) % 4]![i % 2]!) || 1),
  );
  const arcs = cornersOf(box).map(([x, y], i) => {
    const [rx, ry] = given[i]!.map((radius) => radius && Math.max(0, radius * fit - depth)) as Point;
    const ends = [
      [x, y + (i < 2 ? ry : -ry)],
      [x + (i % 3 === 0 ? rx : -rx), y],
    ].map((point) => point.map(round).join());
    const [from, to] = i % 2 === 0 ? ends : ends.reverse();
    return `${from}A${round(rx)},${round(ry)} 0 0 1 ${to}`;
  });
  return `M${arcs.join("L")}Z`;
}

function stroke(width: number, kind: string, color: string): Attributes {
  const dashes = { dashed: `${width * 3} ${width * 2}`, dotted: `${width}` }[kind];
  return { fill: "none", ...paint("stroke", color), "stroke-width": width, "stroke-dasharray": dashes };
}

export function drawBorder(
  element: Element,
  own: Box,
  style: CSSStyleDeclaration,
  drawing: Drawing,
): SVGElement[] {
  const widths = bordersOf(style);
  if (!widths.some(Boolean)) return [];
  // Cells share a collapsed border, which lies half in each.
  const isShared = style.borderCollapse === "collapse" && element.matches("td, th, tr, thead, tbody, tfoot");
  const box = isShared
    ? inset(own, widths.map((width, i) => -Math[i % 3 ? "floor" : "ceil"](width / 2)) as typeof widths)
    : own;
  const sides = SIDES.map((side, i): Parameters<typeof stroke> => [
    widths[i]!,
    style.getPropertyValue(`border-${side}-style`),
    style.getPropertyValue(`border-${side}-color`),
  ]);
  if (new Set(sides.map(String)).size === 1)
    return [create("path", { d: shapeOf(box, style, widths[0] / 2), ...stroke(...sides[0]!) })];

  const half = widths.map((width) => width / 2) as typeof widths;
  const [outer, middle, inner] = [box, inset(box, half), inset(box, widths)].map(cornersOf) as [
    Point[],
    Point[],
    Point[],
  ];
  const paths = sides.flatMap(([width, kind, color], i) => {
    const next = (i + 1) % 4;
    if (width === 0 || color === CLEAR) return [];
    // Solid sides meet at a slant, which is how CSS draws a triangle.
    return kind === "dashed" || kind === "dotted"
      ? create("path", { d: pathThrough([middle[i]!, middle[next]!]), ...stroke(width, kind, color) })
      : create("path", {
          d: `${pathThrough([outer[i]!, outer[next]!, inner[next]!, inner[i]!])}Z`,
          ...paint("fill", color),
        });
  });
  const shape = shapeOf(box, style);
  return shape === rectangle(box) ? paths : [drawing.clipped(shape, ...paths)];
}

/** The browser's own ring around what has the focus is not part of a picture. */
export function drawOutline(box: Box, style: CSSStyleDeclaration): SVGElement[] {
  const { outlineStyle, outlineColor, outlineWidth, outlineOffset } = style;
  if (outlineStyle === "none" || outlineStyle === "auto") return [];
  const width = parseFloat(outlineWidth);
  const d = shapeOf(box, style, -parseFloat(outlineOffset) - width / 2);
  return [create("path", { d, ...stroke(width, outlineStyle, outlineColor) })];
}

/** Those outside go under the background, and those inside over it. */
export function drawShadows(
  box: Box,
  style: CSSStyleDeclaration,
  drawing: Drawing,
  inside: boolean,
): SVGElement[] {
  const shadows = shadowsOf(style).filter(({ isInset }) => isInset === inside);
  return shadows.reverse().map(({ color, x, y, blur, spread }) => {
    const reach = inset(box, -(Math.abs(x) + Math.abs(y) + Math.abs(spread) + 2 * blur + 1));
    const [around, shape] = [rectangle(reach), shapeOf(box, style)];
    const cast = shapeOf({ ...box, x: box.x + x, y: box.y + y }, style, inside ? spread : -spread);
    const blurring = create("feGaussianBlur", { stdDeviation: blur / 2 });
    const filter = blur
      ? drawing.define(create("filter", { filterUnits: "userSpaceOnUse", ...reach }, blurring))
      : undefined;
    const path = create("path", {
      d: inside ? around + cast : cast,
      "fill-rule": "evenodd",
      filter,
      ...paint("fill", color),
    });
    return drawing.clipped(inside ? shape : around + shape, path);
  });
}
