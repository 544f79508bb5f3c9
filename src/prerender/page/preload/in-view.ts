// Nobody scrolls a page that is being rendered, so whatever waits to be seen is told that it is.

import { nextTask } from "../../../core/runtime/pacer.js";
import type { Activity } from "./activity.js";

export function putAllInView(activity: Activity): void {
  globalThis.IntersectionObserver = class extends IntersectionObserver {
    readonly #callback: IntersectionObserverCallback;
    readonly #observed = new Set<Element>();
    readonly #untold = new Set<Element>();

    constructor(callback: IntersectionObserverCallback, options?: IntersectionObserverInit) {
      super(callback, options);
      this.#callback = callback;
    }

    override observe(target: Element): void {
      if (this.#observed.has(target)) return;
      this.#observed.add(target);
      if (this.#untold.add(target).size > 1) return;
      const tell = (): void => {
        const entries = this.takeRecords();
        if (entries.length > 0) this.#callback(entries, this);
      };
      activity.track(nextTask().then(tell).catch(reportError));
    }

    override unobserve(target: Element): void {
      this.#observed.delete(target);
      this.#untold.delete(target);
    }

    override disconnect(): void {
      this.#observed.clear();
      this.#untold.clear();
    }

    override takeRecords(): IntersectionObserverEntry[] {
      const entries = Array.from(this.#untold, entryFor);
      this.#untold.clear();
      return entries;
    }
  };
}

function entryFor(target: Element): IntersectionObserverEntry {
  const box = target.getBoundingClientRect();
  return {
    target,
    time: performance.now(),
    isIntersecting: true,
    intersectionRatio: 1,
    boundingClientRect: box,
    intersectionRect: box,
    rootBounds: box,
  };
}
