// HTML and the charts in it as one SVG, with each part where the browser put it, and in the order that it paints them.

import { drawBackground } from "./backgrounds.js";
import { drawBorder, drawOutline, drawShadows, rectangle, shapeOf } from "./borders.js";
import { type Box, bordersOf, contentBox, isEmpty, rightOf, snapped } from "./box.js";
import { Charts } from "./charts.js";
import { drawControl, drawNativeBox, isControl, looksNative } from "./controls.js";
import type { Drawing } from "./drawing.js";
import { isDecorated } from "./extent.js";
import { drawImage, isImage } from "./images.js";
import { create } from "./markup.js";
import {
  type Clipping,
  childrenOf,
  clipFor,
  clipOf,
  clippingIn,
  isReplaced,
  isTransformed,
  isUnseen,
} from "./shown.js";
import { type Setting, drawMarker, drawText } from "./text.js";

const UNDRAWN = [
  "clip-path",
  "mask-image",
  "backdrop-filter",
  "border-image-source",
  "perspective",
  "column-rule-style",
  "zoom",
];

/** What is positioned is painted apart from what is around it, by its `z-index`. */
interface Layer {
  z: number;
  parts: SVGElement[];
}

interface Context extends Setting {
  /** Those of the nearest stacking context. */
  layers: Layer[];
  /** The paths that clip, from that stacking context inwards. */
  clipping: Clipping<string[]>;
}

/** `transforms` are those that have been lifted for measuring. */
export function compose(root: Element, transforms: Map<Element, DOMMatrix>, drawing: Drawing): SVGElement[] {
  const charts = new Charts(root, drawing.warnings);
  const { lose } = drawing.warnings;
  const within = (clips: string[], parts: SVGElement[]): SVGElement[] =>
    parts.length === 0 ? parts : clips.reduceRight((inner, d) => [drawing.clipped(d, ...inner)], parts);

  /** Returns what is painted in the flow. */
  function draw(element: Element, outer: Context): SVGElement[] {
    const style = getComputedStyle(element);
    if (isUnseen(element, style)) return [];
    for (const name of UNDRAWN)
      if (!/^(?:none|1|)$/.test(style.getPropertyValue(name))) lose(`ignores the CSS property ${name}`);
    if (element.localName === "math") lose("has the symbols of a MathML formula, and not its bars and roots");

    const box = drawing.place(element.getBoundingClientRect());
    const group = groupFor(box, style, transforms.get(element));
    const isPositioned = style.position !== "static";
    const isStack =
      element === root ||
      Boolean(group) ||
      isTransformed(style) ||
      style.isolation === "isolate" ||
      (isPositioned && style.zIndex !== "auto");
    const layer =
      isStack || isPositioned || style.float !== "none"
        ? { z: parseInt(style.zIndex) || 0, parts: [] }
        : undefined;
    if (layer) outer.layers.push(layer);

    const clips = clipFor(outer.clipping, style);
    const clip = isReplaced(element) ? undefined : clipOf(snapped(box), style);
    const own = clip ? [style.overflowX === style.overflowY ? shapeOf(clip, style) : rectangle(clip)] : [];
    const lines = style.textDecorationLine === "none" ? "" : style.textDecorationLine;
    const inner: Context = {
      layers: isStack ? [] : outer.layers,
      clipping: isStack
        ? { inFlow: own, absolute: own }
        : clippingIn(outer.clipping, style, [...clips, ...own]),
      decoration: [...new Set(`${outer.decoration} ${lines}`.split(" "))].join(" ").trim(),
      limit: style.display === "inline" ? outer.limit : clip ? ellipsisIn(element, style) : Infinity,
    };
    const isVisible = style.visibility === "visible";
    const behind = isVisible ? drawBoxes(element, style, drawing) : [];
    const content = childrenOf(element).flatMap((child) =>
      child instanceof Element ? draw(child, inner) : isVisible ? drawText(child, style, inner, drawing) : [],
    );
    const stacked = isStack ? inner.layers.sort((a, b) => a.z - b.z) : [];
    const parts = [
      ...behind,
      ...stacked.flatMap(({ z, parts }) => (z < 0 ? parts : [])),
      ...(isVisible ? drawOwn(element, box, style) : []),
      ...within(own, content),
      ...stacked.flatMap(({ z, parts }) => (z < 0 ? [] : parts)),
    ];
    if (!layer) return parts;
    for (const part of group ? parts : []) group!.append(part);
    Object.assign(layer, { parts: within(clips, group ? [group] : parts) });
    return [];
  }

  /** What an element shows that is not in its children. */
  function drawOwn(element: Element, box: Box, style: CSSStyleDeclaration): SVGElement[] {
    if (element instanceof SVGSVGElement)
      return isEmpty(box) && style.overflowX !== "visible" ? [] : [charts.copy(element, box, style)];
    if (isReplaced(element) && isEmpty(box)) return [];
    if (isImage(element)) return drawImage(element, snapped(box), style, drawing);
    if (isControl(element)) return drawControl(element, snapped(box), style, drawing);
    if (isReplaced(element)) lose(`leaves out an <${element.localName}>`);
    return style.display.includes("list-item") ? drawMarker(element, box, style, drawing) : [];
  }

  const layers: Layer[] = [];
  draw(root, { layers, clipping: { inFlow: [], absolute: [] }, decoration: "", limit: Infinity });
  return layers.flatMap(({ parts }) => parts);
}

const ellipsisIn = (element: Element, style: CSSStyleDeclaration): number =>
  style.textOverflow === "ellipsis" && style.direction === "ltr"
    ? rightOf(contentBox(element.getBoundingClientRect(), style))
    : Infinity;

/** An inline element has a box on each of its lines. */
function drawBoxes(element: Element, style: CSSStyleDeclaration, drawing: Drawing): SVGElement[] {
  if (!isDecorated(style) && style.outlineStyle === "none") return [];
  // A table's second box is its caption's.
  return [...element.getClientRects()].slice(0, element.matches("table") ? 1 : undefined).flatMap((rect) => {
    const box = snapped(drawing.place(rect));
    if (isEmpty(box) && !bordersOf(style).some(Boolean)) return [];
    if (looksNative(element, style)) return drawNativeBox(element, box, style);
    return [
      ...drawShadows(box, style, drawing, false),
      ...drawBackground(box, style, drawing),
      ...drawShadows(box, style, drawing, true),
      ...drawBorder(element, box, style, drawing),
      ...drawOutline(box, style),
    ];
  });
}

/** A group for the effects that apply to an element as a whole, if it has any. */
function groupFor({ x, y }: Box, style: CSSStyleDeclaration, lifted?: DOMMatrix): SVGGElement | undefined {
  const { opacity, filter, mixBlendMode } = style;
  if (!lifted && opacity === "1" && filter === "none" && mixBlendMode === "normal") return undefined;
  const group = create("g", { opacity: opacity === "1" ? undefined : opacity });
  if (filter !== "none") group.style.filter = filter;
  if (mixBlendMode !== "normal") group.style.mixBlendMode = mixBlendMode;
  if (lifted) {
    const { a, b, c, d, e, f } = new DOMMatrix().translate(x, y).multiply(lifted).translate(-x, -y);
    group.setAttribute("transform", `matrix(${[a, b, c, d, e, f].join(" ")})`);
  }
  return group;
}
