/** Waits for a notebook or any of its parts to near the viewport, for `loading="lazy"`. */
export class Nearness {
  readonly #observer: IntersectionObserver;
  readonly #marker: HTMLElement;
  #isNear = false;

  /** `marker` is an empty slot of the notebook's, to stand for one that has `display: contents` and so no box. */
  constructor(marker: HTMLElement, onNear: () => void) {
    this.#marker = marker;
    this.#observer = new IntersectionObserver(
      (entries) => {
        this.#isNear ||= entries.some(({ isIntersecting }) => isIntersecting);
        if (this.#isNear) onNear();
      },
      // `scrollMargin` is the same margin inside scrolling boxes, where browsers have it.
      { rootMargin: "400px", scrollMargin: "400px" } as IntersectionObserverInit,
    );
  }

  /** Whether one has come near. Until then, these are the elements watched. */
  check(elements: Element[]): boolean {
    this.stop();
    if (this.#isNear) return true;
    // Only if it must, since a box takes a place in a grid.
    if (!elements.some((element) => element.getClientRects().length)) this.#marker.style.display = "block";
    for (const element of [...elements, this.#marker]) this.#observer.observe(element);
    return false;
  }

  stop(): void {
    this.#observer.disconnect();
    this.#marker.style.display = "";
  }
}
