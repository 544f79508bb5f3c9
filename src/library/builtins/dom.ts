// Observable's helpers for elements. Loaded on first use.

import * as standard from "@observablehq/stdlib/src/dom/index.js";

/** Observable's refers to its element by the page's whole address, which holds only until a router changes that. */
function uid(name?: string): { id: string } {
  const made = standard.uid(name);
  return Object.assign(made, { href: `#${made.id}` });
}

export const DOM = { ...standard, uid };
