// Lays an element out for its picture, and puts it back.

import { lengthOf, split } from "./css-values.js";
import { ancestorsOf, elementsIn, isReplaced, isTransformed } from "./shown.js";

/** Changes to the page, to be taken back together. */
export class Changes {
  readonly #undo: (() => void)[] = [];

  get count(): number {
    return this.#undo.length;
  }

  add(undo: () => void): void {
    this.#undo.push(undo);
  }

  /** By an animation, which starts no transition, leaves the markup alone and is allowed by any content security policy. */
  restyle(element: Element, style: Keyframe): void {
    const animation = new Animation(
      new KeyframeEffect(element, [style, style], { duration: 1, fill: "both" }),
    );
    animation.currentTime = 0;
    this.add(() => animation.cancel());
  }

  undo(): void {
    for (const step of this.#undo.splice(0).reverse()) step();
  }
}

const scrolls = (overflow: string): boolean => overflow === "auto" || overflow === "scroll";

/**
 * Makes each box that scrolls as wide as its content, and as tall if that is a chart. A list or a table keeps its height, since
 * it may only have the rows that were scrolled to. Returns whether any such box hides something.
 */
export function openScrollBoxes(root: Element, changes: Changes): boolean {
  const opened: Element[] = [];
  let hidesRows = false;
  for (const element of elementsIn(root).reverse()) {
    if (isReplaced(element)) continue;
    const style = getComputedStyle(element);
    const holdsOpened = style.overflowX !== "visible" && opened.some((inner) => element.contains(inner));
    if (!holdsOpened && !scrolls(style.overflowX) && !scrolls(style.overflowY)) continue;

    const { scrollLeft, scrollTop, scrollWidth, scrollHeight, clientWidth, clientHeight } = element;
    const isWide = scrollWidth > clientWidth + 1 && (holdsOpened || scrolls(style.overflowX));
    const hasMore = scrollHeight > clientHeight + 1 && (holdsOpened || scrolls(style.overflowY));
    const charts = hasMore ? [...element.querySelectorAll("svg, canvas, img")] : [];
    const isTall = charts.some((chart) => chart.clientHeight > clientHeight / 2);
    hidesRows ||= hasMore && !isTall;
    if (!isWide && !isTall) continue;

    const { width, height } = element.getBoundingClientRect();
    changes.add(() => element.scrollTo({ left: scrollLeft, top: scrollTop, behavior: "instant" }));
    changes.restyle(element, {
      boxSizing: "border-box",
      minWidth: `${width + (isWide ? scrollWidth - clientWidth : 0)}px`,
      minHeight: `${height + (isTall ? scrollHeight - clientHeight : 0)}px`,
      maxWidth: "0px",
      maxHeight: "0px",
    });
    opened.push(element);
  }
  return hidesRows;
}

/**
 * A browser measures only the upright box around what is turned or scaled. So those transforms are lifted, and returned to be
 * put on the drawing, each about its element's top left corner.
 */
export function liftTransforms(elements: Element[], changes: Changes): Map<Element, DOMMatrix> {
  const lifted = new Map<Element, DOMMatrix>();
  for (const element of elements) {
    const style = getComputedStyle(element);
    const matrix = isTransformed(style) ? matrixOf(element, style) : undefined;
    if (matrix && (matrix.a !== 1 || matrix.b !== 0 || matrix.c !== 0 || matrix.d !== 1))
      lifted.set(element, matrix);
  }
  // With no transform at all, it would stop being the box that its children are positioned against.
  for (const element of lifted.keys())
    changes.restyle(element, { transform: "scale(1)", translate: "0px", rotate: "0deg", scale: "1" });
  return lifted;
}

/** A picture is of the element at its own size, also in a slide that is scaled. */
export const liftOuterTransforms = (root: Element, changes: Changes): void =>
  void liftTransforms([...ancestorsOf(root)], changes);

function matrixOf(element: Element, style: CSSStyleDeclaration): DOMMatrix | undefined {
  if (style.display === "contents" || (style.display === "inline" && !isReplaced(element))) return undefined;
  const parts = (value: string): string[] => (value === "none" ? [] : split(value, " "));
  const { offsetWidth = element.clientWidth, offsetHeight = element.clientHeight } =
    element as Partial<HTMLElement>;
  const [x = 0, y = 0] = parts(style.transformOrigin).map(parseFloat);
  const [right = "", down = ""] = parts(style.translate);
  const [scaleX = 1, scaleY = scaleX] = parts(style.scale).map(Number);
  return new DOMMatrix()
    .translate(x + lengthOf(right, offsetWidth), y + lengthOf(down, offsetHeight))
    .rotate(parseFloat(style.rotate) || 0)
    .scale(scaleX, scaleY)
    .multiply(new DOMMatrix(style.transform))
    .translate(-x, -y);
}
