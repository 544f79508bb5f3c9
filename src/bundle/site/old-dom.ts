// For `--legacy`: the parts of the DOM that nb-embed uses and that came after custom elements. This runs in the page.

import { contentStyles } from "../../elements/styles/defaults.js";

/** Defines the members that a prototype lacks. */
function fill<T extends object>(prototype: T, members: Partial<T> & ThisType<T>): void {
  for (const [key, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(members)))
    if (!(key in prototype)) Object.defineProperty(prototype, key, { ...descriptor, enumerable: false });
}

for (const { prototype } of [Element, DocumentFragment]) {
  fill<ParentNode>(prototype, {
    replaceChildren(...nodes) {
      while (this.lastChild) this.removeChild(this.lastChild);
      this.append(...nodes);
    },
  });
}

for (const name of ["role", "aria-busy", "aria-expanded"].filter(
  (each) => !(propertyOf(each) in Element.prototype),
)) {
  Object.defineProperty(Element.prototype, propertyOf(name), {
    get(this: Element) {
      return this.getAttribute(name);
    },
    set(this: Element, value: string | null) {
      if (value === null) this.removeAttribute(name);
      else this.setAttribute(name, value);
    },
  });
}

function propertyOf(attribute: string): string {
  return attribute.replace(/-(.)/, (_, letter: string) => letter.toUpperCase());
}

if (!("reason" in AbortSignal.prototype)) {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- It is called on its instance below.
  const { abort } = AbortController.prototype;
  AbortController.prototype.abort = function (reason: unknown = new DOMException("Aborted", "AbortError")) {
    if (!this.signal.aborted) abort.call((Object.assign(this.signal, { reason }), this));
  };
}

fill(AbortSignal.prototype, {
  throwIfAborted() {
    if (this.aborted) throw this.reason;
  },
});

fill(globalThis as { ResizeObserver?: unknown; WeakRef?: unknown }, {
  // It never lets go, which costs only memory.
  WeakRef: class {
    constructor(readonly target: object) {}
    deref(): object {
      return this.target;
    }
  },
  // As a rule, a cell changes its width because the window has.
  ResizeObserver: class {
    constructor(readonly listener: () => void) {}
    observe(): void {
      addEventListener("resize", this.listener);
    }
    disconnect(): void {
      removeEventListener("resize", this.listener);
    }
  },
});

if (!("CSSLayerBlockRule" in window && "adoptedStyleSheets" in document)) {
  // As the first rules of the page, which is the next best thing to a layer.
  const textContent = contentStyles.cssText.replace("@layer nb-embed", "@media all");
  document.head.prepend(Object.assign(document.createElement("style"), { textContent }));
}
