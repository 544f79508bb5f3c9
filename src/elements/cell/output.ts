import type { CellState } from "../../core/index.js";
import { stemOf } from "../../shared/cell-names.js";
import { OwnChild } from "../base/own-child.js";
import { styleContent } from "../styles/defaults.js";
import { followTextColor } from "./color-scheme.js";
import { type CellObserver, type InspectorFactory, defaultInspector, isNode } from "./inspector.js";
import { scrollIfWide } from "./overflow.js";
import { fitWhenPrinted } from "./paper.js";

/** What an `<nb-cell>` shows: its placeholder, the inspector's drawing, or its user's error message. */
export class Output {
  readonly #host: HTMLElement;
  readonly #child: OwnChild;
  readonly #placeholder = document.createElement("slot");
  readonly #error = Object.assign(document.createElement("slot"), {
    name: "error",
    role: "alert",
    hidden: true,
  });
  readonly #readColor: () => void;
  #isFirst = true;
  #observer: CellObserver | undefined;
  /** The displays that are drawn, how many of them, and the box that holds them if they are several. */
  #drawn: { values: unknown[]; count: number; box?: HTMLElement } | undefined;

  constructor(host: HTMLElement, root: ParentNode) {
    this.#host = host;
    this.#child = new OwnChild(host, "nb-output");
    this.#error.addEventListener("slotchange", () => this.#reveal(!this.#error.hidden));
    root.append(this.#placeholder, this.#child.slot, this.#error);
    this.#readColor = followTextColor(this.#child.slot);
  }

  /** Draws a state or, short of an error, what a source cell `displays`. While it is pending, whatever was seen before stays. */
  draw(
    { status, value, error }: CellState,
    name: string | undefined,
    factory?: InspectorFactory | null,
    displays?: unknown[],
  ): void {
    const { node } = this.#child;
    const observer = (this.#observer ??= (factory ?? defaultInspector)(node));
    if (error || this.#drawn?.values !== displays) this.#drawn = undefined;
    if (displays && !error) {
      if (this.#drawn?.count === displays.length) return;
      [value, name] = [this.#gather(displays, node), undefined];
    } else if (status === "pending") return observer.pending?.();

    if (this.#isFirst) {
      this.#child.removeCopies();
      this.#readColor();
    }
    this.#isFirst = false;
    this.#placeholder.hidden = true;
    this.#reveal(Boolean(error));
    styleContent(this.#host);
    if (!this.#host.matches("[as=text]")) for (const step of [fitWhenPrinted, scrollIfWide]) step(node);
    if (error) {
      node.setAttribute("role", "alert");
      observer.rejected?.(error, name);
    } else {
      node.removeAttribute("role");
      release(value, node);
      observer.fulfilled?.(value, name);
      if (value instanceof HTMLElement) labelSliders(value, name);
    }
  }

  /** Whether these can be drawn as they are, with no inspector. */
  areFreeNodes(values: unknown[]): boolean {
    return values.every((value) => {
      const { node } = this.#child;
      return isNode(value) && ((value.parentNode ?? node) === node || isLeftOver(value, node));
    });
  }

  /** Back to the placeholder, or with `failed` to the user's error message alone. */
  clear(failed = false): void {
    this.#child.remove();
    this.#observer = this.#drawn = undefined;
    if (failed) this.#child.removeCopies();
    // Output that came with cloned or saved markup is the better placeholder.
    this.#placeholder.hidden = failed || this.#child.slot.assignedElements().length > 0;
    this.#reveal(failed);
  }

  /** One thing for the inspector to draw: the only display, or a box to which each new one is added. */
  #gather(values: unknown[], node: HTMLElement): unknown {
    const drawn = (this.#drawn ??= { values, count: 0 });
    const fresh = values.slice(drawn.box ? drawn.count : 0);
    drawn.count = values.length;
    if (values.length === 1) return values[0];
    const box = (drawn.box ??= Object.assign(document.createElement("div"), { className: "nb-output" }));
    for (const value of fresh) {
      release(value, node);
      if (value instanceof Node && (value.parentNode ?? node) === node) box.append(value);
      else defaultInspector(box.appendChild(box.cloneNode() as HTMLElement)).fulfilled!(value);
    }
    return box;
  }

  #reveal(failed: boolean): void {
    this.#error.hidden = !failed;
    this.#child.slot.hidden = failed && this.#error.assignedNodes().length > 0;
  }
}

/** Inputs gives its label to the number beside a slider, and none to the slider. */
function labelSliders(output: Element, name = "value"): void {
  for (const slider of output.querySelectorAll("[type=number] + [type=range]:not([aria-label], [id])")) {
    const number = slider.previousElementSibling as HTMLInputElement;
    slider.ariaLabel = number.labels![0]?.textContent || (number.ariaLabel ??= stemOf(name));
  }
}

/** Whether a node is in an earlier run's box, or in a cell that has just left the page and has yet to let go of it. */
const isLeftOver = ({ parentElement: holder }: Node, own: HTMLElement): boolean =>
  !!holder && holder !== own && holder.matches(".nb-output") && (!holder.isConnected || own.contains(holder));

function release(value: unknown, own: HTMLElement): void {
  if (value instanceof Node && isLeftOver(value, own)) value.parentNode!.removeChild(value);
}
