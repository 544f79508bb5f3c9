import { NotebookError } from "../../shared/error.js";

/** The page global that a cell lists as an input, such as `location`. */
export function pageGlobal(name: string): unknown {
  if (name in globalThis && !isNamedElement(name)) return (globalThis as Record<string, unknown>)[name];
  const message = `"${name}" is not defined. Define it, or supply it through \`inputs\` or \`builtins\`.`;
  throw new NotebookError("unknown-cell", message, { cell: name });
}

/** Browsers make `<div id="chart">` a global, on an object of its own behind `Window.prototype`. */
function isNamedElement(name: string): boolean {
  if (typeof Window === "undefined" || Object.hasOwn(globalThis, name)) return false;
  return Object.hasOwn(Object.getPrototypeOf(Window.prototype) as object, name);
}
