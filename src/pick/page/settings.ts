// The preview, what the ticked cells may still need, and the attributes that can be switched on.

import { type TemplateResult, html, nothing } from "lit";
import { isFigure, pickedIn } from "../choice.js";
import { type State, type View, fieldOf } from "./state.js";

const SWITCHES = [
  ["effects", "effects", "Run the cells that update or style these"],
  ["actions", "actions", "Let readers download images and data"],
  ["alt", "alt", "Describe each chart to screen readers"],
  ["syncUrl", "sync-url", "Keep the controls in the page's address"],
  ["scopeStyles", "scope-styles", "Keep the notebook's styles out of your page"],
  ["sandbox", "sandbox", "Run it with none of your page's rights"],
  ["hasPreloads", "preload", "Load sooner, with a link to each file"],
] as const;

function suggestions({ offer, state, change }: View): TemplateResult[] {
  const picked = pickedIn(offer, state);
  const views = new Set(picked.flatMap((cell) => cell.views).filter((name) => !state.cells.includes(name)));
  const labels = picked.map(({ label }) => label);
  const effects = new Set(picked.flatMap((cell) => cell.effects).filter((label) => !labels.includes(label)));
  const suggest = (why: string, what: string, changes: Partial<State>): TemplateResult =>
    html`<li>${why} <button @click=${() => change(changes)}>${what}</button></li>`;
  return [
    ...Array.from(views, (name) =>
      suggest("A control drives what you ticked.", `Add ${name}`, { cells: [...state.cells, name] }),
    ),
    ...(effects.size > 0 && !state.effects
      ? [suggest(`${[...effects].join(", ")} may update or style it.`, "Add effects", { effects: true })]
      : []),
  ];
}

export function settings(view: View): TemplateResult {
  const { offer, state, change } = view;
  const picked = pickedIn(offer, state);
  const checkbox = (key: keyof State, label: unknown): TemplateResult =>
    html`<label><input type="checkbox" name=${key} .checked=${Boolean(state[key])} @change=${(event: Event) => change({ [key]: fieldOf(event).checked })} />${label}</label>`;
  const alts = (state.alt ? picked.filter(isFigure) : []).map(
    ({ ref, label }) =>
      html`<label class="field">What ${label} shows
        <input .value=${state.alts[ref] ?? ""} @change=${(event: Event) => change({ alts: { ...state.alts, [ref]: fieldOf(event).value } })} />
      </label>`,
  );
  return html`<section aria-labelledby="previewed">
    <div class="bar">
      <h2 id="previewed">${picked.length > 0 ? "Preview" : "Preview of the whole notebook"}</h2>
      ${checkbox("isPhone", "Phone")} ${checkbox("isDark", "Dark")}
    </div>
    <ul class="suggestions">${suggestions(view)}</ul>
    <iframe id="preview" title="Preview" src="preview.html" class=${state.isPhone ? "phone" : ""}></iframe>
    <div class="switches">${SWITCHES.map(([key, name, meaning]) => checkbox(key, html`<span><code>${name}</code> ${meaning}</span>`))}</div>
    ${alts}
    ${
      (state.actions || state.alt) && !picked.some(isFigure)
        ? html`<p class="warning">Downloads and descriptions are for single cells. Tick a chart or a table.</p>`
        : nothing
    }
    ${
      Object.keys(state.inputs).length > 0
        ? html`<button @click=${() => change({ inputs: {} })}>Put the controls back</button>`
        : nothing
    }
  </section>`;
}
