// An SVG that is being drawn: its coordinates, its definitions and its warnings.

import type { Box } from "./box.js";
import { create } from "./markup.js";
import type { Warnings } from "./warnings.js";

export class Drawing {
  readonly defs = create("defs");
  readonly warnings: Warnings;

  readonly #origin: Box;

  /** The top left corner of `origin`, in the window, is 0, 0 in the drawing. */
  constructor(origin: Box, warnings: Warnings) {
    this.#origin = origin;
    this.warnings = warnings;
  }

  /** A box of the window, in the drawing. */
  place({ x, y, width, height }: Box): Box {
    return { x: x - this.#origin.x, y: y - this.#origin.y, width, height };
  }

  /** Returns the `url()` that refers to it. */
  define(element: SVGElement): string {
    element.id = `nb-${element.localName}-${this.defs.childElementCount}`;
    return `url(#${this.defs.appendChild(element).id})`;
  }

  /** A group whose content is seen only inside a path. */
  clipped(d: string, ...content: SVGElement[]): SVGGElement {
    const path = create("clipPath", {}, create("path", { d, "clip-rule": "evenodd" }));
    return create("g", { "clip-path": this.define(path) }, ...content);
  }
}
