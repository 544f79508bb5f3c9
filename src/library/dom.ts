// Observable's helpers for elements, for files that a person picks, and for waiting. Loaded on first use.

export * as DOM from "@observablehq/stdlib/src/dom/index.js";
export * as Files from "@observablehq/stdlib/src/files/index.js";
export * as Promises from "@observablehq/stdlib/src/promises/index.js";
