// Every cell, with a checkbox and a look at its output.

import { type TemplateResult, html, nothing } from "lit";
import { ref } from "lit/directives/ref.js";
import type { CellRef } from "../../core/index.js";
import type { PickableCell } from "../choice.js";
import { SERVED } from "./messages.js";
import { type View, fieldOf } from "./state.js";

/** A cell runs from when its box first comes near the window. */
const nearing = new IntersectionObserver(
  (entries) => {
    for (const { target } of entries.filter(({ isIntersecting }) => isIntersecting)) {
      nearing.unobserve(target);
      const cell = JSON.parse((target as HTMLElement).dataset.cell!) as CellRef;
      const chosen = typeof cell === "number" ? { index: cell } : { name: cell };
      target.append(Object.assign(document.createElement("nb-cell"), chosen, { textContent: "Loading…" }));
    }
  },
  { rootMargin: "200px" },
);

/** Called at each drawing. */
function watch(box?: Element): void {
  if (box?.hasChildNodes() === false) nearing.observe(box);
}

export function gallery({ offer, state, change }: View): TemplateResult {
  function item(cell: PickableCell): TemplateResult {
    const tick = (event: Event): void =>
      change({
        cells: [
          ...state.cells.filter((each) => each !== cell.ref),
          ...(fieldOf(event).checked ? [cell.ref] : []),
        ],
      });
    // A look is inert, since only the preview's controls make attributes.
    return html`<li>
      <label><input type="checkbox" .checked=${state.cells.includes(cell.ref)} @change=${tick} />${cell.label}</label>
      ${cell.source ? html`<code>${cell.source}</code>` : nothing}
      ${
        cell.isHolder
          ? html`<p>The document's text and cells, as it sets them out.</p>`
          : html`<div class="look" inert data-cell=${JSON.stringify(cell.ref)} ${ref(watch)}></div>`
      }
    </li>`;
  }
  return html`<section aria-labelledby="cells">
    <h2 id="cells">Cells</h2>
    ${offer.cells.length === 0 ? html`<p>This notebook has no cells.</p>` : nothing}
    <nb-notebook src=${SERVED} scope-styles><ul>${offer.cells.map(item)}</ul></nb-notebook>
  </section>`;
}
