// Observable's helpers for elements. Loaded on first use.

export * as DOM from "@observablehq/stdlib/src/dom/index.js";
