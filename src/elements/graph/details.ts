// What <nb-graph> says of the chosen node: its neighbours, its source and its value.

import { codeOf } from "../../core/cells/code.js";
import type { CellState } from "../../core/index.js";
import type { AnyNotebook } from "../owner/sandboxed.js";
import { defaultInspector } from "../cell/inspector.js";
import { styleContent } from "../styles/defaults.js";
import { type GraphNode, KINDS } from "./model.js";

const LONGEST_LIST = 12;

export class Details {
  readonly element = Object.assign(document.createElement("div"), { className: "details" });

  readonly #summary = Object.assign(document.createElement("p"), { role: "status" });
  readonly #source = document.createElement("pre");
  #node: GraphNode | undefined;
  #stop: (() => void) | undefined;

  /** The cell runs for as long as it is shown here. */
  show(notebook: AnyNotebook | undefined, node: GraphNode | undefined, otherwise: string): void {
    const [previous, row] = [this.#stop, node?.row];
    const output = Object.assign(document.createElement("div"), { className: "nb-output" });
    this.#summary.textContent = node ? summaryOf(node) : otherwise;
    const showCode = (): void => {
      if (node === this.#node)
        this.#source.textContent = (row && codeOf(notebook!, row.index, showCode)?.text) ?? "";
    };
    this.#node = node;
    showCode();
    this.#source.tabIndex = 0;
    if (!this.#summary.parentNode) this.element.append(this.#summary, this.#source);
    while (this.#source.nextSibling) this.#source.nextSibling.remove();
    this.element.append(output);
    styleContent(this.element);

    const inspector = defaultInspector(output);
    const draw = ({ status, value, error }: CellState): void => {
      if (error) inspector.rejected!(error);
      else if (status === "fulfilled")
        inspector.fulfilled!(value instanceof Node ? likenessOf(value) : value);
    };
    this.#stop = row && notebook!.watch(row.index, draw);
    previous?.();
  }
}

function summaryOf({ label, kind, inputs, outputs }: GraphNode): string {
  const list = (nodes: GraphNode[]): string =>
    nodes
      .slice(0, LONGEST_LIST)
      .map((node) => node.label)
      .join(", ") + (nodes.length > LONGEST_LIST ? ` and ${nodes.length - LONGEST_LIST} more` : "");
  return `${label} (${KINDS[kind]}).${inputs.length > 0 ? ` Needs ${list(inputs)}.` : ""}${outputs.length > 0 ? ` Needed by ${list(outputs)}.` : ""}`;
}

/** A node has one parent, which may be an <nb-cell>, now or later. */
function likenessOf(node: Node): Node {
  const holder = Object.assign(document.createElement("div"), { inert: true });
  const copy = holder.appendChild(node.cloneNode(true));
  const canvasesIn = (root: Node): HTMLCanvasElement[] =>
    root instanceof HTMLCanvasElement
      ? [root]
      : [...((root as Partial<Element>).querySelectorAll?.("canvas") ?? [])];
  const copies = canvasesIn(copy);
  canvasesIn(node).forEach(
    (canvas, i) => canvas.width * canvas.height > 0 && copies[i]!.getContext("2d")?.drawImage(canvas, 0, 0),
  );
  return holder;
}
