// Observable's helpers for elements and for files that a person picks. Loaded on first use.

export * as DOM from "@observablehq/stdlib/src/dom/index.js";
export * as Files from "@observablehq/stdlib/src/files/index.js";
