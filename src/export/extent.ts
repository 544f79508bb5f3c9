// How far what an element shows reaches, in the window's coordinates.

import {
  type Box,
  bordersOf,
  bottomOf,
  boxFrom,
  contains,
  inset,
  intersection,
  isEmpty,
  rightOf,
  union,
} from "./box.js";
import { CLEAR, shadowsOf, urlOf } from "./css-values.js";
import {
  type Clipping,
  EVERYWHERE,
  childrenOf,
  clipFor,
  clipOf,
  clippingIn,
  isReplaced,
  isUnseen,
} from "./shown.js";

/** What is this far above or to the left was put there to be hidden, as with `left: -999px`. */
const OUT_OF_SIGHT = 800;

export const isDecorated = (style: CSSStyleDeclaration): boolean =>
  style.backgroundColor !== CLEAR ||
  style.backgroundImage !== "none" ||
  style.boxShadow !== "none" ||
  style.outlineStyle === "solid" ||
  bordersOf(style).some(Boolean);

/** The box around all that is drawn, with whatever overflows. Nothing if nothing is. */
export function extentOf(root: Element): Box | undefined {
  const origin = root.getBoundingClientRect();
  let extent: Box | undefined;

  function add(box: Box, clip: Box): void {
    const seen = intersection(box, clip);
    if (isEmpty(seen) || Math.max(origin.x - rightOf(seen), origin.y - bottomOf(seen)) > OUT_OF_SIGHT) return;
    extent = extent ? union(extent, seen) : seen;
  }

  function visit(element: Element, outer: Clipping<Box>): void {
    const style = getComputedStyle(element);
    if (isUnseen(element, style)) return;
    const [box, clip] = [element.getBoundingClientRect(), clipFor(outer, style)];
    const isVisible = style.visibility === "visible";
    if (isVisible && (isReplaced(element) || isDecorated(style))) add(inset(box, -outlineReach(style)), clip);
    for (const { x, y, blur, spread, isInset } of isVisible ? shadowsOf(style) : [])
      if (!isInset)
        add(inset(new DOMRect(box.x + x, box.y + y, box.width, box.height), -blur - spread), clip);
    if (element instanceof SVGSVGElement && style.overflowX === "visible")
      for (const mark of marksOutside(element, box)) add(mark, clip);

    const inner = intersection(clip, clipOf(box, style) ?? EVERYWHERE);
    for (const child of childrenOf(element)) {
      if (child instanceof Element) visit(child, clippingIn(outer, style, inner));
      else if (isVisible) for (const line of rangeOver(child).getClientRects()) add(line, inner);
    }
  }

  visit(root, { inFlow: EVERYWHERE, absolute: EVERYWHERE });
  return extent;
}

export function rangeOver(text: Text, start = 0, end = text.length): Range {
  const range = new Range();
  range.setStart(text, start);
  range.setEnd(text, end);
  return range;
}

const outlineReach = ({ outlineStyle, outlineWidth, outlineOffset }: CSSStyleDeclaration): number =>
  outlineStyle === "solid" ? Math.max(0, parseFloat(outlineWidth) + parseFloat(outlineOffset)) : 0;

/** The marks of a chart that stick out of its box. A group that is well inside is not entered. */
function* marksOutside(parent: Element, chart: Box): Generator<Box> {
  for (const mark of parent.children) {
    if (!(mark instanceof SVGGraphicsElement) || mark instanceof SVGDefsElement) continue;
    const box = mark.getBoundingClientRect();
    if (box.width + box.height === 0 || contains(inset(chart, 8), box)) continue;
    const style = getComputedStyle(mark);
    if (style.opacity === "0" || (mark instanceof SVGSVGElement && style.overflowX !== "visible")) continue;
    const clip = clipPathOf(mark, style);
    const isGroup = mark.matches("g, a, svg, switch");
    if (!isGroup && (style.visibility !== "visible" || (style.fill === "none" && style.stroke === "none")))
      continue;
    const stroke = style.stroke === "none" ? 0 : parseFloat(style.strokeWidth) / 2;
    const boxes = isGroup ? marksOutside(mark, chart) : [inset(box, -stroke * scaleOf(mark, style))];
    for (const each of boxes) if (!contains(chart, each)) yield intersection(each, clip);
  }
}

function scaleOf(mark: SVGGraphicsElement, { vectorEffect }: CSSStyleDeclaration): number {
  const { a = 1, b = 0 } = mark.getScreenCTM() ?? {};
  return vectorEffect === "non-scaling-stroke" ? 1 : Math.hypot(a, b);
}

function clipPathOf(mark: SVGGraphicsElement, { clipPath }: CSSStyleDeclaration): Box {
  const id = urlOf(clipPath)?.replace(/.*#/, "");
  const path = id && (mark.getRootNode() as Document).getElementById(id);
  if (!(path instanceof SVGClipPathElement) || path.getAttribute("clipPathUnits") === "objectBoundingBox")
    return EVERYWHERE;
  const [shape, matrix] = [path.firstElementChild, mark.getScreenCTM()];
  const isSimple =
    shape instanceof SVGGraphicsElement && path.childElementCount === 1 && !shape.hasAttribute("transform");
  const box = isSimple && boundsOf(shape);
  if (!box || isEmpty(box) || !matrix) return EVERYWHERE;
  const corners = [box.x, rightOf(box)].flatMap((x) =>
    [box.y, bottomOf(box)].map((y) => new DOMPoint(x, y).matrixTransform(matrix)),
  );
  const [xs, ys] = [corners.map(({ x }) => x), corners.map(({ y }) => y)];
  return boxFrom(Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys));
}

/** Firefox measures nothing in a `<clipPath>`, where the usual shape is a rectangle. */
function boundsOf(shape: SVGGraphicsElement): Box {
  if (!(shape instanceof SVGRectElement)) return shape.getBBox();
  return new DOMRect(...[shape.x, shape.y, shape.width, shape.height].map(({ baseVal }) => baseVal.value));
}
