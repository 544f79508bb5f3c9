// Copies the page's own SVG elements: a chart into a file of its own, or several into one drawing.

import { type Box, contentBox } from "./box.js";
import { INHERITED, type Styling, stylingOf } from "./chart-styles.js";
import { pixelsOf } from "./images.js";
import { assign } from "./markup.js";
import type { Warnings } from "./warnings.js";

/** What the drawing does for a chart's box, and the chart must not do again. */
const OF_THE_BOX =
  /^(?:(?:min-|max-)?(?:width|height)|margin|padding|border|outline|background|box-|position|inset|top|left|right|bottom|display|overflow|transform|translate|rotate|scale|opacity|filter|mix-blend|clip-path|mask)/;

/** A copy with the styles that it has from the page written into it. */
export function styledCopy<T extends SVGElement>(original: T, { wanted }: Styling, warnings: Warnings): T {
  const copy = original.cloneNode(true) as T;
  const originals = [original, ...original.querySelectorAll("*")];
  [copy, ...copy.querySelectorAll<SVGElement>("*")].forEach((target, i) => {
    const element = originals[i]!;
    const properties = wanted.get(element);
    if (properties) {
      const computed = getComputedStyle(element);
      for (const name of properties) target.style.setProperty(name, computed.getPropertyValue(name));
      // This frame is what was asked for, and an animation in the file would leave it.
      if (element.getAnimations().length > 0) target.style.animation = "none";
    }
    if (element instanceof SVGForeignObjectElement && element.firstChild)
      warnings.lose(
        "keeps the HTML inside a chart as a <foreignObject>, which few programs but browsers show",
      );
    if (element instanceof HTMLCanvasElement) {
      const image = Object.assign(new Image(element.width, element.height), {
        src: pixelsOf(element, warnings),
      });
      image.style.cssText = target.style.cssText;
      target.replaceWith(image);
    }
  });
  return copy;
}

/** Gives the copy that is a file's outermost element what the chart inherits, and a size. */
export function asFile(copy: SVGSVGElement, chart: SVGSVGElement, around: Element): SVGSVGElement {
  const computed = getComputedStyle(around);
  for (const [name, usual] of Object.entries(INHERITED)) {
    const value = computed.getPropertyValue(name);
    if (value !== usual && !copy.hasAttribute(name) && !copy.style.getPropertyValue(name))
      inherit(copy, name, value);
  }
  for (const side of ["width", "height"] as const)
    if (!copy.hasAttribute("viewBox") && !parseFloat(copy.getAttribute(side)?.replace(/.*%/, "") ?? ""))
      copy.setAttribute(side, String(chart.getBoundingClientRect()[side]));
  return copy;
}

/** By an attribute where SVG has one, since more programs read those. */
function inherit(copy: SVGSVGElement, name: string, value: string): void {
  if (name === "text-transform" || name === "text-shadow") copy.style.setProperty(name, value);
  else copy.setAttribute(name, value);
}

/** The charts of one drawing. */
export class Charts {
  readonly #root: Element;
  readonly #warnings: Warnings;
  /** Rules are read once for the root, and once for each shadow root in it. */
  readonly #stylings = new Map<Node, Styling>();
  #firstWithId: Map<string, Element> | undefined;

  constructor(root: Element, warnings: Warnings) {
    this.#root = root;
    this.#warnings = warnings;
  }

  /** `box` is where the chart's element is in the drawing. */
  copy(chart: SVGSVGElement, box: Box, style: CSSStyleDeclaration): SVGSVGElement {
    const scope = this.#root.contains(chart) ? this.#root : chart;
    if (!this.#stylings.has(scope)) this.#stylings.set(scope, stylingOf(scope));
    const copy = styledCopy(chart, this.#stylings.get(scope)!, this.#warnings);
    if (scope === this.#root) this.#dropRepeatedIds(chart, copy);
    // What they did is in the copy. In the drawing they would reach all else.
    for (const sheet of copy.querySelectorAll("style")) sheet.remove();

    for (const name of [...copy.style]) if (OF_THE_BOX.test(name)) copy.style.removeProperty(name);
    for (const name of ["transform", "opacity", "filter"]) copy.removeAttribute(name);
    for (const [name, usual] of Object.entries(INHERITED)) {
      const value = style.getPropertyValue(name);
      // Its own may be relative to a parent that the drawing does not have.
      copy.style.removeProperty(name);
      if (value !== usual || copy.hasAttribute(name)) inherit(copy, name, value);
    }
    const { x, y, width, height } = contentBox(box, style);
    // With no size it would not be drawn, and its overflow is all that there is.
    const place = { x: Math.round(x), y: Math.round(y), width: width || 1, height: height || 1 };
    return assign(copy, {
      ...place,
      overflow: style.overflowX === "visible" ? "visible" : "hidden",
    });
  }

  /** A reference is to the first element with its id, which the order of painting must not change. */
  #dropRepeatedIds(chart: Element, copy: Element): void {
    const [originals, copies] = [chart.querySelectorAll("[id]"), copy.querySelectorAll("[id]")];
    if (originals.length !== copies.length) return;
    this.#firstWithId ??= new Map(
      Array.from(this.#root.querySelectorAll("[id]"), (each) => [each.id, each] as const).reverse(),
    );
    originals.forEach(
      (each, i) => this.#firstWithId!.get(each.id) === each || copies[i]!.removeAttribute("id"),
    );
  }
}
