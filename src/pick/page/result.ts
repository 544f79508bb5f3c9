// What to paste, and what to run.

import { type TemplateResult, html } from "lit";
import { FORMS, type Form, markupOf } from "../../snippet/markup.js";
import { type PreloadAnswer, buildLineOf, snippetOf } from "../choice.js";
import { type View, fieldOf } from "./state.js";

const NAMES: Record<Form, string> = { html: "HTML", react: "React", vue: "Vue" };

export function result(
  { offer, state, change }: View,
  { preloads, warnings }: PreloadAnswer,
): TemplateResult {
  const copy = (text: string, what: string): TemplateResult => {
    const write = (): Promise<void> =>
      navigator.clipboard.writeText(text).then(
        () => change({ notice: `The ${what} is copied.` }),
        () => change({ notice: `The browser would not copy the ${what}. Select it, and copy it yourself.` }),
      );
    return html`<button class="copy" @click=${write}>Copy the ${what}</button>`;
  };
  const address = (key: "src" | "script", label: string): TemplateResult =>
    html`<label class="field">${label}
      <input name=${key} .value=${state[key]} @change=${(event: Event) => change({ [key]: fieldOf(event).value.trim() || state[key] })} />
    </label>`;
  const [markup, line] = [markupOf(snippetOf(offer, state, preloads), state.form), buildLineOf(offer, state)];
  return html`<section aria-labelledby="paste">
    <div class="bar">
      <h2 id="paste">Paste this</h2>
      ${FORMS.map(
        (form) =>
          html`<label><input type="radio" name="form" value=${form} .checked=${form === state.form} @change=${() => change({ form })} />${NAMES[form]}</label>`,
      )}
      ${copy(markup, "markup")}
    </div>
    <pre id="markup">${markup}</pre>
    ${warnings.map((warning) => html`<p class="warning">${warning}</p>`)}
    <p role="status">${state.notice}</p>
    ${address("src", "The notebook on your site")} ${state.form === "html" ? address("script", "nb-embed.js on your site") : ""}
    <div class="bar"><h2>Or build a site</h2>${copy(line, "command")}</div>
    <pre id="command">${line}</pre>
    <p>Its index.html has the same cells. Add any other attributes there; a built site has no sandbox.</p>
  </section>`;
}
