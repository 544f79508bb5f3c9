/** Waits for any of some elements to near the viewport, for `loading="lazy"`. */
export class Nearness {
  readonly #observer: IntersectionObserver;
  #isNear = false;

  constructor(onNear: () => void) {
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
  check(elements: Iterable<Element>): boolean {
    this.stop();
    if (!this.#isNear) for (const element of elements) this.#observer.observe(element);
    return this.#isNear;
  }

  stop(): void {
    this.#observer.disconnect();
  }
}
