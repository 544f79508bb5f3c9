// Tells whether an output is still changing, by looking at it now and then.

/** Its markup, and what markup does not hold. */
function appearanceOf(root: Element | ShadowRoot): string {
  const hidden = Array.from(root.querySelectorAll("*"), (element) => {
    if (element instanceof HTMLCanvasElement) return pixelsOf(element);
    if (element instanceof HTMLInputElement) return element.value;
    return element.shadowRoot ? appearanceOf(element.shadowRoot) : "";
  });
  return root.innerHTML + hidden.join("");
}

function pixelsOf(canvas: HTMLCanvasElement): string {
  try {
    return canvas.toDataURL();
  } catch {
    // It has drawn another origin's image, so it may always have changed.
    return String(performance.now());
  }
}

/** In milliseconds. A shorter pause is not taken for the end. */
const SHORTEST_REST = 2000;

export class Changes {
  readonly #output: Element;
  #appearance: string | undefined;
  #last: number | undefined;
  /** The time between the last two. */
  #interval = 0;

  constructor(output: Element) {
    this.#output = output;
  }

  /** Returns whether it has changed since the last look. */
  look(time: number): boolean {
    const before = this.#appearance;
    this.#appearance = appearanceOf(this.#output);
    if (before === undefined || before === this.#appearance) return false;
    this.#interval = time - (this.#last ?? 0);
    this.#last = time;
    return true;
  }

  /** Whether, at the pace that it has kept, it has not stopped by then. */
  goesOnAt(time: number): boolean {
    return this.#last !== undefined && time - this.#last <= Math.max(SHORTEST_REST, 1.5 * this.#interval);
  }
}
