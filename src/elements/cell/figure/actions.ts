// `actions`: the menu of downloads.

import { html, nothing, render } from "lit/html.js";
import type { CellState } from "../../../core/index.js";
import type { NotebookError } from "../../../shared/error.js";
import { styleCaptions } from "./caption-styles.js";
import type { Caption, Context } from "./context.js";
import { type Download, fitting, listedIn, textOf } from "./downloads.js";
import { saveFile } from "./export.js";

export class Actions implements Caption {
  readonly element = document.createElement("div");

  #context!: Context;
  #downloads: Download[] = [];
  #isOpen = false;
  #isBusy = false;
  #withdrawFailure: (() => void) | undefined;

  update(context: Context, { status, value }: CellState): void {
    const { cell, notebook } = (this.#context = context);
    styleCaptions(cell.host);
    // While the cell recomputes, its last output stays, and so does the menu.
    const last = this.#downloads;
    this.#downloads = [];
    try {
      const listed = listedIn(cell.host.actions);
      const unknown = listed.find(
        ({ from }) => from && !notebook.cellOf(from) && !notebook.isOverridden(from),
      );
      if (status === "pending") this.#downloads = last;
      if (status !== "fulfilled") return;
      this.#downloads =
        listed.length > 0 ? listed.filter((each) => each !== unknown) : fitting(context, value);
      if (unknown) throw notebook.unknownCell(unknown.from!);
    } finally {
      this.#render();
    }
  }

  #render(): void {
    const { words } = this.#context;
    const isRepeated = ({ format }: Download): boolean =>
      this.#downloads.filter((each) => each.format === format).length > 1;
    const item = (download: Download): unknown =>
      html`<button type="button" role="menuitem" part="action" tabindex="-1" @click=${() => this.#save(download)}>${
        words[download.format] + (download.from && isRepeated(download) ? ` (${download.from})` : "")
      }</button>`;
    const menu = html`<div class="actions" part="actions" @keydown=${this.#onKey} @focusout=${this.#onFocusOut} @mousedown=${keepFocus}>
      <button
        type="button"
        id="download"
        part="download"
        aria-haspopup="menu"
        aria-controls="menu"
        aria-expanded=${this.#isOpen}
        aria-busy=${this.#isBusy}
        @click=${() => this.#open(!this.#isOpen)}
      >${words.download}</button>
      <div id="menu" role="menu" part="menu" aria-labelledby="download" ?hidden=${!this.#isOpen}>${this.#downloads.map(item)}</div>
    </div>`;
    render(this.#downloads.length > 0 ? menu : nothing, this.element);
  }

  /** The focus goes to the item `at`, or on closing back to the button. */
  #open(isOpen: boolean, at = 0): void {
    this.#isOpen = isOpen;
    if (!isOpen) this.element.querySelector("button")!.focus();
    this.#render();
    if (isOpen) this.#items.at(at % this.#items.length)!.focus();
  }

  get #items(): HTMLElement[] {
    return [...this.element.querySelectorAll<HTMLElement>("[role=menuitem]")];
  }

  readonly #onKey = (event: KeyboardEvent): void => {
    const at = this.#items.indexOf(event.target as HTMLElement);
    const [next, previous] = [at + 1, Math.max(at, 0) - 1];
    const isReversed = getComputedStyle(this.element).direction === "rtl";
    const [ArrowRight, ArrowLeft] = isReversed ? [previous, next] : [next, previous];
    const moves = {
      ArrowDown: next,
      ArrowUp: previous,
      ...(at >= 0 && { ArrowRight, ArrowLeft, Home: 0, End: -1 }),
    };
    if (event.key in moves) this.#open(true, moves[event.key as "ArrowDown"]);
    else if (event.key === "Escape" && this.#isOpen) this.#open(false);
    else return;
    // A slide show or a dialog around the cell would act on it too.
    event.preventDefault();
    event.stopPropagation();
  };

  readonly #onFocusOut = ({ relatedTarget }: FocusEvent): void => {
    if (!this.#isOpen || this.element.contains(relatedTarget as Node | null)) return;
    this.#isOpen = false;
    // It may have lost the focus by being rendered away.
    queueMicrotask(() => this.#render());
  };

  async #save(download: Download): Promise<void> {
    const { cell } = this.#context;
    this.#withdrawFailure?.();
    this.#isBusy = true;
    this.#open(false);
    try {
      await (cell.save?.(textOf(download)) ?? saveFile(cell, download));
    } catch (error) {
      this.#withdrawFailure = cell.problems.report(error as NotebookError);
    } finally {
      this.#isBusy = false;
      this.#render();
    }
  }
}

/** Safari takes the focus away from a button that is pressed, which would close the menu before the click. */
function keepFocus(event: MouseEvent): void {
  if (event.target instanceof HTMLButtonElement) event.preventDefault();
}
