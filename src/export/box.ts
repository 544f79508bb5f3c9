// Rectangles, and those of CSS's box model.

export type Box = Record<"x" | "y" | "width" | "height", number>;

/** Top, right, bottom, left. */
export type Sides = [number, number, number, number];

export const SIDES = ["top", "right", "bottom", "left"] as const;

export const boxFrom = (x: number, y: number, right: number, bottom: number): Box => ({
  x,
  y,
  width: Math.max(0, right - x),
  height: Math.max(0, bottom - y),
});

export const rightOf = ({ x, width }: Box): number => x + width;
export const bottomOf = ({ y, height }: Box): number => y + height;
export const isEmpty = ({ width, height }: Box): boolean => width <= 0 || height <= 0;

export const union = (a: Box, b: Box): Box =>
  boxFrom(
    Math.min(a.x, b.x),
    Math.min(a.y, b.y),
    Math.max(rightOf(a), rightOf(b)),
    Math.max(bottomOf(a), bottomOf(b)),
  );

export const intersection = (a: Box, b: Box): Box =>
  boxFrom(
    Math.max(a.x, b.x),
    Math.max(a.y, b.y),
    Math.min(rightOf(a), rightOf(b)),
    Math.min(bottomOf(a), bottomOf(b)),
  );

export function inset(box: Box, by: Sides | number): Box {
  const [top, right, bottom, left] = typeof by === "number" ? [by, by, by, by] : by;
  return boxFrom(box.x + left, box.y + top, rightOf(box) - right, bottomOf(box) - bottom);
}

/** Give or take the half pixel that a browser rounds away. */
export const contains = (outer: Box, inner: Box): boolean =>
  inner.x >= outer.x - 0.5 &&
  inner.y >= outer.y - 0.5 &&
  rightOf(inner) <= rightOf(outer) + 0.5 &&
  bottomOf(inner) <= bottomOf(outer) + 0.5;

/** On whole pixels, as a browser paints it. */
export const snapped = (box: Box): Box =>
  boxFrom(Math.round(box.x), Math.round(box.y), Math.round(rightOf(box)), Math.round(bottomOf(box)));

const sidesOf = (style: CSSStyleDeclaration, name: (side: string) => string): Sides =>
  SIDES.map((side) => parseFloat(style.getPropertyValue(name(side))) || 0) as Sides;

export const bordersOf = (style: CSSStyleDeclaration): Sides =>
  sidesOf(style, (side) => `border-${side}-width`);

export const paddingBox = (box: Box, style: CSSStyleDeclaration): Box => inset(box, bordersOf(style));

export const contentBox = (box: Box, style: CSSStyleDeclaration): Box =>
  inset(
    paddingBox(box, style),
    sidesOf(style, (side) => `padding-${side}`),
  );
