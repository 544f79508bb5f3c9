/** Observable Plot's default, for where there is nothing to measure. */
const DEFAULT_WIDTH = 640;
/** An element with less than this, and less than half the window, may have been crowded out of a flex row. */
const CRAMPED = 300;
const WIDEST_SCROLL_BAR = 24;

/** `fluid`: the element asks the layout for room whatever it holds. `fluid cramped`: it asks for much more. */
export type Sizing = "" | "fluid" | "fluid cramped";

/** An element that can keep its width from depending on what is drawn in it, as `<nb-cell>` can. */
type Measured = Element & { setSizing?(sizing: Sizing): void };

/** Keeps the value of `width`: that of the narrowest of some elements, else that of their container. */
export class WidthMeter {
  readonly #container: Element | undefined;
  readonly #onChange: () => void;
  #elements = new Set<Measured>();
  /** Whether one of them has had a width. One that is inline or always hidden never has. */
  #wasSized = false;
  #observer: ResizeObserver | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #width = 0;
  #previous = 0;
  /** How many times in a row the width has gone back to the one before. */
  #swings = 0;

  constructor(container: Element | undefined, onChange: () => void) {
    this.#container = container ?? globalThis.document?.body;
    this.#onChange = onChange;
  }

  get width(): number {
    return this.#width || widthOf(globalThis.document?.body) || DEFAULT_WIDTH;
  }

  /** Measures now if these are not the elements measured so far, and again when one is resized. */
  follow(elements: Set<Element>): void {
    const same = elements.size === this.#elements.size && [...elements].every((e) => this.#elements.has(e));
    if (!this.#container || (same && this.#observer)) return;
    this.stop();
    this.#elements = elements;
    if (!globalThis.ResizeObserver) return this.#measure();
    this.#observer = weakObserver(new WeakRef(this.#measureSoon));
    this.#observe();
    this.#measure();
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#observer?.disconnect();
    this.#observer = undefined;
    for (const element of this.#elements) element.setSizing?.("");
    this.#elements = new Set();
    this.#wasSized = false;
  }

  /** Redrawing inside an observer's callback would resize what is observed, which browsers report as an error. */
  readonly #measureSoon = (): void => {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#measure());
  };

  #measure(): void {
    const elements = [...this.#elements];
    for (const element of elements) element.setSizing?.("fluid");
    elements.map(widthOf).forEach((width, i) => {
      if (!width || width < Math.min(CRAMPED, innerWidth / 2))
        elements[i]!.setSizing?.(width ? "fluid cramped" : "");
    });
    // Zero means hidden, and a chart in a hidden tab is best left as it was drawn.
    const widths = elements.map(widthOf).filter(Boolean);
    if (widths.length > 0) this.#wasSized = true;
    else if (this.#wasSized) return;
    const width = this.#wasSized ? Math.min(...widths) : roomIn(this.#container);
    if (!width || width === this.#width) return;

    // A chart can be tall enough for a scroll bar only until the bar narrows it. The narrower width then stands.
    this.#swings = width === this.#previous ? this.#swings + 1 : 0;
    if (this.#swings > 2 && width > this.#width && width <= this.#width + WIDEST_SCROLL_BAR) return;
    this.#previous = this.#width;
    this.#width = width;
    // A neighbour may yet take the room back before the next frame, which would count as no resize.
    this.#observe();
    this.#onChange();
  }

  /** An element that is newly observed is reported in the next frame, resized or not. */
  #observe(): void {
    this.#observer?.disconnect();
    for (const element of [...this.#elements, this.#container!, document.documentElement])
      this.#observer?.observe(element);
  }
}

/** It observes the page too, which must not hold on to a notebook that has left with `keep-alive`. */
const weakObserver = (listener: WeakRef<() => void>): ResizeObserver =>
  new ResizeObserver((_, observer) => (listener.deref() ?? (() => observer.disconnect()))());

/** The width of the nearest box, from this one outwards, that would have one if it were empty. Zero if it is hidden. */
function roomIn(element: Element | null | undefined): number {
  if (!element?.parentElement || element === document.body) return widthOf(element);
  if (!element.getClientRects().length && getComputedStyle(element).display !== "contents") return 0;
  const { style } = element as HTMLElement;
  const { contain } = style;
  style.contain = "inline-size";
  const width = widthOf(element);
  style.contain = contain;
  if (!element.getAttribute("style")) element.removeAttribute("style");
  return width || roomIn(element.parentElement);
}

function widthOf(element: Element | null | undefined): number {
  if (!element?.clientWidth) return 0;
  const { paddingLeft, paddingRight } = getComputedStyle(element);
  return Math.max(0, Math.floor(element.clientWidth - parseFloat(paddingLeft) - parseFloat(paddingRight)));
}
