import type { NotebookError } from "../../core/index.js";
import { importChunk } from "../../shared/error.js";

/** Observable's observer interface. Every method is optional. */
export interface CellObserver {
  pending?(): void;
  fulfilled?(value: unknown, name?: string): void;
  rejected?(error: NotebookError, name?: string): void;
}

/** Makes the observer that draws a cell into `node`. */
export type InspectorFactory = (node: HTMLElement) => CellObserver;

/** Draws a value that is no node. It is set once `loadInspector` has resolved. */
export let inspect: ((node: HTMLElement, value: unknown, name?: string) => void) | undefined;

export const loadInspector = (): Promise<unknown> =>
  importChunk("inspected values", import("./values.js")).then(
    (code) => (inspect = code.inspect),
    (error: NotebookError) => (inspect = (node) => defaultInspector(node).rejected!(error)),
  );

/** Not a fragment, which showing would empty, nor a prototype. */
export const isNode = (value: unknown): value is Element | Text =>
  (value instanceof Element || value instanceof Text) && value instanceof value.constructor;

/** Shows a node as it is and an error as its message, with the classes and events of Observable's inspector. */
export function defaultInspector(node: HTMLElement): CellObserver {
  const { classList } = node;
  const show = (content: Node, error?: Error): void => {
    classList.remove("observablehq--running");
    classList.toggle("observablehq--error", !!error);
    if (node.firstChild !== content) node.replaceChildren(content);
    node.dispatchEvent(new CustomEvent(error ? "error" : "update", { detail: error ? { error } : {} }));
  };
  classList.add("observablehq");
  return {
    // An error is output too, and keeps its look until something replaces it.
    pending: () => classList.add("observablehq--running"),
    fulfilled(value, name) {
      node.removeAttribute("tabindex");
      if (isNode(value) && (value.parentNode ?? node) === node) show(value);
      else inspect!(node, value, name);
    },
    rejected({ message, cause }) {
      const box = Object.assign(document.createElement("div"), {
        className: "observablehq--inspect",
        textContent: message.replace(/\s+\(\d+:\d+\)$/m, ""),
      });
      node.removeAttribute("tabindex");
      show(box, Object.assign(new Error(message, { cause }), { name: "" }));
    },
  };
}
