// `as="table"`. Inputs' table adds rows as it scrolls and never drops any, and its heads take no keyboard.

import { html, nothing, render } from "lit/html.js";
import { type Rows, rowsOf } from "../../../../data/rows.js";
import { NotebookError, messageOf } from "../../../../shared/error.js";
import { addContentStyles } from "../../../styles/defaults.js";
import { type Context, type Presenter, badInput } from "../context.js";
import { localeOf } from "../intl.js";
import { type Column, type Sort, columnsOf, orderOf } from "./columns.js";
import { tableStyles } from "./styles.js";
import { WHOLE, windowOf } from "./window.js";

// On the elements themselves, since a page's rules for its own tables and buttons would undo them.
const TABLE = "display:table;margin:0;overflow:visible";
const BUTTON =
  "all:unset;outline:revert;display:var(--nb-sorter,block);width:100%;min-height:24px;align-content:center;cursor:pointer";
const alignmentOf = ({ isNumeric, isDates }: Column): string =>
  `text-align:${isNumeric ? "right" : "start"}${isNumeric || isDates ? ";white-space:nowrap" : ""}`;

/** Text of this length may be cut short, so it is a tooltip too. */
const LONG = 30;

export function tablePresenter(): Presenter {
  addContentStyles(tableStyles.cssText);
  const table = new Table();
  return (value, context) => table.show(value, context);
}

class Table {
  readonly #element = Object.assign(document.createElement("div"), { className: "nb-table" });
  #context!: Context;
  #rows!: Rows;
  #columns: Column[] = [];
  /** It outlasts a new value. */
  #sort: Sort | undefined;
  #order: number[] | undefined;
  #rowHeight = 30;
  #box: HTMLElement | undefined;

  show(value: unknown, context: Context): HTMLElement {
    const { label } = context;
    const rows = rowsOf(value);
    if (!rows)
      throw badInput(
        context,
        `"${label}" cannot be shown as a table, since its value is no array, and no Arrow or Arquero table.`,
      );
    // A query that fails midway gives the rows that it had, with this.
    const { error: cause } = value as { error?: unknown };
    if (cause && Array.isArray(value))
      throw new NotebookError("cell", `The query of "${label}" failed: ${messageOf(cause)}.`, {
        cell: String(label),
        cause,
      });

    this.#columns = columnsOf(rows, context);
    [this.#rows, this.#context] = [rows, context];
    for (const head of this.#heads) head.style.minWidth = "";
    this.#sortBy(this.#sort);
    return this.#element;
  }

  #sortBy(sort: Sort | undefined): void {
    this.#sort = sort;
    this.#order = sort && orderOf(this.#rows, this.#columns, sort, localeOf(this.#context.lang));
    this.#render();
  }

  #toggle({ name }: Column): void {
    const isAscending = this.#sort?.name === name && this.#sort.direction === "ascending";
    this.#box!.scrollTop = 0;
    this.#sortBy({ name, direction: isAscending ? "descending" : "ascending" });
  }

  get #heads(): HTMLElement[] {
    return [...this.#element.querySelectorAll("th")];
  }

  #render(): void {
    const [{ length }, { cell, label, lang, words }] = [this.#rows, this.#context];
    const isLong = length > WHOLE;
    const { start, end, above, below } = windowOf(length, this.#rowHeight, this.#box ?? this.#element);
    const say = (text: string): string => {
      const numbers: Record<string, number> = { count: length, from: start + 1, to: end };
      return text.replace(/\{(count|from|to)\}/g, (_, key: string) =>
        numbers[key]!.toLocaleString(localeOf(lang)),
      );
    };

    const head = (column: Column): unknown => {
      const direction = this.#sort?.name === column.name ? this.#sort.direction : undefined;
      return html`<th scope="col" aria-sort=${direction ?? nothing} ?data-numeric=${column.isNumeric} .style=${alignmentOf(column)} @click=${() => this.#toggle(column)}><button type="button" .style=${BUTTON}>${column.name || words.missing}</button></th>`;
    };
    const field = (column: Column, row: number): unknown => {
      const text = column.textAt(row);
      return html`<td title=${isLong && text.length > LONG ? text : nothing} .style=${alignmentOf(column)}>${text}</td>`;
    };
    const body = Array.from({ length: end - start }, (_, i) => {
      const row = this.#order?.[start + i] ?? start + i;
      return html`<tr aria-rowindex=${isLong ? start + i + 2 : nothing}>${this.#columns.map((column) => field(column, row))}</tr>`;
    });
    render(
      html`<div tabindex="0" role="group" aria-label=${cell.host.alt || label} @scroll=${this.#onScroll}>
          <table aria-rowcount=${isLong ? length + 1 : nothing} .style=${TABLE}>
            <thead><tr aria-rowindex=${isLong ? 1 : nothing}>${this.#columns.map(head)}</tr></thead>
            <tbody .style=${`--nb-above:${above}px;--nb-below:${below}px`}>${body}</tbody>
          </table>
        </div>
        ${length === 0 ? html`<small>${words.noRows}</small>` : nothing}
        ${isLong ? html`<small>${say(words.rows)}</small><small class="nb-printed">${say(words.someRows)}</small>` : nothing}`,
      this.#element,
    );
    if (this.#box) return;
    this.#box = this.#element.firstElementChild as HTMLElement;
    // A change that this makes could otherwise be reported as a loop.
    if (globalThis.ResizeObserver)
      new ResizeObserver(() => requestAnimationFrame(this.#measure)).observe(this.#box);
  }

  readonly #measure = (): void => {
    const [box, row] = [this.#box!, this.#element.querySelector("tbody tr:nth-child(2)")];
    if (this.#rows.length <= WHOLE || !box.offsetHeight) return;
    // A slide may be scaled.
    const scale = Math.round((100 * box.getBoundingClientRect().height) / box.offsetHeight) / 100;
    this.#rowHeight = row!.getBoundingClientRect().height / scale;
    this.#render();
  };

  readonly #onScroll = (): void => {
    if (this.#rows.length <= WHOLE) return;
    // A column that narrowed as its widest value scrolled away would shake the table.
    const widths = this.#heads.map((head) => [head, getComputedStyle(head).width] as const);
    for (const [head, width] of widths) head.style.minWidth = width;
    this.#render();
  };
}
