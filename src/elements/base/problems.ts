import type { NotebookError } from "../../shared/error.js";
import { styleContent } from "../styles/defaults.js";
import { OwnChild } from "./own-child.js";

/** An element's failures that are no cell's output, such as a bad input. Each is shown in it and sent as `nb-error`. */
export class Problems {
  readonly child: OwnChild;

  readonly #host: HTMLElement;
  readonly #send: (error: NotebookError) => void;
  readonly #shown = new Set<Element>();

  constructor(host: HTMLElement, send: (error: NotebookError) => void) {
    this.#send = send;
    this.#host = host;
    this.child = new OwnChild(host, "nb-problems");
  }

  /**
   * Returns the function that withdraws it. The event waits for a microtask unless `when` says otherwise, so that
   * a listener finds the notebook whole and may change it.
   */
  report(error: NotebookError, when: (send: () => void) => void = queueMicrotask): () => void {
    const message = Object.assign(document.createElement("p"), { role: "alert", textContent: error.message });
    this.#shown.add(message);
    this.child.node.append(message);
    styleContent(this.#host);
    when(() => this.#shown.has(message) && this.#send(error));
    return () => {
      message.remove();
      if (this.#shown.delete(message) && this.#shown.size === 0) this.child.remove();
    };
  }

  clear(): void {
    this.#shown.clear();
    this.child.remove();
  }
}
