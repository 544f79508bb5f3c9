// What a browser shows of a tree, and what cuts it off.

import { type Box, boxFrom, bottomOf, paddingBox, rightOf } from "./box.js";

/** Elements that draw something of their own in place of their children. */
export const isReplaced = (element: Element): boolean =>
  element.matches(
    "svg, img, canvas, video, audio, iframe, embed, object, input, select, textarea, progress, meter",
  );

/** Through shadow roots and slots. */
export function childrenOf(element: Element): (Element | Text)[] {
  if (isReplaced(element)) return [];
  const slotted = element instanceof HTMLSlotElement ? element.assignedNodes() : [];
  const nodes = slotted.length > 0 ? slotted : [...(element.shadowRoot ?? element).childNodes];
  const isClosed = element.matches("details:not([open])");
  return nodes.filter((node): node is Element | Text =>
    node instanceof Element
      ? getComputedStyle(node).display !== "none" && (!isClosed || node.matches("summary"))
      : node instanceof Text && !isClosed && /\S/.test(node.data),
  );
}

/** An element and all those shown in it, each before its children. */
export const elementsIn = (element: Element): Element[] => [
  element,
  ...childrenOf(element).flatMap((child) => (child instanceof Element ? elementsIn(child) : [])),
];

export function* ancestorsOf(element: Element): Generator<Element> {
  const parent =
    element.assignedSlot ?? element.parentElement ?? (element.parentNode as ShadowRoot | null)?.host;
  if (parent) yield* [parent, ...ancestorsOf(parent)];
}

const FAR = 1e6;

export const EVERYWHERE = boxFrom(-FAR, -FAR, FAR, FAR);

/** Where an element's content can be seen, if that is not everywhere. `box` is the element's. */
export function clipOf(box: Box, style: CSSStyleDeclaration): Box | undefined {
  const [across, down] = [style.overflowX !== "visible", style.overflowY !== "visible"];
  if ((!across && !down) || /^(?:inline|contents|table-row.*)$/.test(style.display)) return undefined;
  const inner = paddingBox(box, style);
  const [h, v] = [across ? inner : EVERYWHERE, down ? inner : EVERYWHERE];
  return boxFrom(h.x, v.y, rightOf(h), bottomOf(v));
}

/** Text that is meant only for screen readers is in a box of one pixel. */
export function isUnseen(element: Element, style: CSSStyleDeclaration): boolean {
  if (style.opacity === "0" || style.contentVisibility === "hidden") return true;
  return style.overflowY !== "visible" && style.position === "absolute" && element.clientWidth <= 1;
}

export const isTransformed = ({ transform, translate, rotate, scale }: CSSStyleDeclaration): boolean =>
  [transform, translate, rotate, scale].some((value) => value !== "none");

/** What clips an element's children. A box does not clip those that are positioned against one further out. */
export interface Clipping<Clip> {
  inFlow: Clip;
  absolute: Clip;
}

export const clipFor = <Clip>(
  { inFlow, absolute }: Clipping<Clip>,
  { position }: CSSStyleDeclaration,
): Clip => (position === "absolute" || position === "fixed" ? absolute : inFlow);

export const clippingIn = <Clip>(
  outer: Clipping<Clip>,
  style: CSSStyleDeclaration,
  inFlow: Clip,
): Clipping<Clip> => ({
  inFlow,
  absolute: style.position !== "static" || isTransformed(style) ? inFlow : outer.absolute,
});
