// Loaded on first use. Its highlighter loads in turn, for a cell that has fenced code.

export { md } from "@observablehq/notebook-kit/dist/src/runtime/stdlib/md.js";
