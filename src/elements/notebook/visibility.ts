import type { Owner } from "../owner/owner.js";

/** Waits for a notebook or any element that it owns to near the viewport, for `loading="lazy"`. */
export class Visibility {
  readonly #owner: Owner;
  /** An empty slot, to stand for a notebook that has `display: contents` and so no box. */
  readonly #marker: HTMLElement;
  #observer: IntersectionObserver | undefined;
  #isNear = false;

  constructor(owner: Owner) {
    this.#owner = owner;
    this.#marker = owner.problems.child.slot;
  }

  /** Whether the notebook may load. If not, its element is updated once it may. */
  check(): boolean {
    const { element, owned } = this.#owner;
    this.#stop();
    if (this.#isNear || element.loading !== "lazy" || !globalThis.IntersectionObserver) return true;
    this.#observer ??= new IntersectionObserver(
      (entries) => {
        this.#isNear ||= entries.some(({ isIntersecting }) => isIntersecting);
        if (this.#isNear) element.requestUpdate();
      },
      // `scrollMargin` is the same distance inside a scrolling box, where browsers have it.
      { rootMargin: "400px", scrollMargin: "400px" } as IntersectionObserverInit,
    );
    const elements = [element, ...owned];
    // Only if it must, since a box takes a place in a grid.
    if (!elements.some((each) => each.getClientRects().length)) this.#marker.style.display = "block";
    for (const each of [...elements, this.#marker]) this.#observer.observe(each);
    return false;
  }

  /** The next `check` waits again. */
  reset(): void {
    this.#stop();
    this.#observer = undefined;
    this.#isNear = false;
  }

  #stop(): void {
    this.#observer?.disconnect();
    if (this.#observer) this.#marker.style.display = "";
  }
}
