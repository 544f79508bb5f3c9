// Observable's helpers for files that a person picks, and for waiting. Loaded on first use.

export * as Files from "@observablehq/stdlib/src/files/index.js";
export * as Promises from "@observablehq/stdlib/src/promises/index.js";
