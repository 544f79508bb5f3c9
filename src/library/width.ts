/** Observable Plot's default, for where there is nothing to measure. */
const DEFAULT_WIDTH = 640;

/** Keeps the value of `width`: that of the narrowest of some elements, else that of their container. */
export class WidthMeter {
  readonly #container: Element | undefined;
  readonly #onChange: () => void;
  #elements = new Set<Element>();
  /** Those that have had a width. One that is inline or always hidden never has. */
  #sized = new Set<Element>();
  #observer: ResizeObserver | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #width = 0;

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
    // Redrawing inside the callback would resize what is observed, which browsers report as an error.
    this.#observer = new ResizeObserver(() => {
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.#measure());
    });
    for (const element of [...elements, this.#container]) this.#observer.observe(element);
    this.#measure();
  }

  measures(element: Element): boolean {
    return this.#sized.has(element);
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#observer?.disconnect();
    this.#observer = undefined;
    this.#elements = new Set();
    this.#sized = new Set();
  }

  #measure(): void {
    const before = this.#width;
    // Zero means hidden, and a chart in a hidden tab is best left as it was drawn.
    const widths = [...this.#elements].flatMap((element) => {
      const width = widthOf(element);
      if (width) this.#sized.add(element);
      return width || [];
    });
    if (widths.length > 0) this.#width = Math.min(...widths);
    else if (this.#sized.size === 0) this.#width = widthOf(this.#container) || before;
    if (this.#width !== before) this.#onChange();
  }
}

function widthOf(element: Element | undefined): number {
  if (!element?.clientWidth) return 0;
  const { paddingLeft, paddingRight } = getComputedStyle(element);
  return Math.max(0, Math.floor(element.clientWidth - parseFloat(paddingLeft) - parseFloat(paddingRight)));
}
