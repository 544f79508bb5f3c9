// The picker's page: its state, and its three parts.

import { html, render } from "lit";
import { tagsMarkup } from "../../snippet/markup.js";
import { viewName } from "../../shared/cell-names.js";
import { type Offer, snippetOf } from "../choice.js";
import { gallery } from "./gallery.js";
import { SERVED, type ToPicker, type ToPreview } from "./messages.js";
import { preloadsFor } from "./preloads.js";
import { result } from "./result.js";
import { settings } from "./settings.js";
import type { State, View } from "./state.js";
import { STYLES } from "./styles.js";

const offer = (await (await fetch("offer.json")).json()) as Offer;

/** The page loads again whenever the notebook changes. */
const KEY = `nb-embed pick ${offer.notebook}`;
const state: State = {
  ...{
    cells: [],
    inputs: {},
    alts: {},
    src: offer.tag.src,
    script: offer.script,
    form: "html",
    isPhone: false,
    isDark: false,
  },
  ...(JSON.parse(sessionStorage.getItem(KEY) ?? "{}") as Partial<State>),
  notice: "",
};
const attributes = offer.cells.map(({ attribute }) => attribute);
state.inputs = Object.fromEntries(Object.entries(state.inputs).filter(([name]) => attributes.includes(name)));

const frame = (): Window | null => document.querySelector<HTMLIFrameElement>("#preview")!.contentWindow;
/** The markup that the preview stands for. */
let previewed: string | undefined;

function markupNow(): string {
  return tagsMarkup(snippetOf(offer, { ...state, src: SERVED }));
}

function change(changes: Partial<State>, isFromPreview = false): void {
  Object.assign(state, { notice: "" }, changes);
  sessionStorage.setItem(KEY, JSON.stringify(state));
  draw();
  const markup = markupNow();
  // A control that is being dragged must stay.
  const message: ToPreview = {
    isDark: state.isDark,
    ...(markup !== previewed && !isFromPreview && { markup }),
  };
  previewed = markup;
  frame()?.postMessage(message, location.origin);
}

function draw(): void {
  const view: View = { offer, state, change };
  render(
    html`<header>
        <h1>${offer.title}</h1>
        <p>Tick the cells that you want, then <a href="#side">copy the markup</a>.</p>
        ${
          offer.warnings.length > 0
            ? html`<details ?open=${offer.warnings.length < 3}>
              <summary>Warnings (${offer.warnings.length})</summary>
              ${offer.warnings.map((warning) => html`<p class="warning">${warning}</p>`)}
            </details>`
            : ""
        }
      </header>
      <main>
        ${gallery(view)}
        <div id="side">${settings(view)} ${result(view, preloadsFor(offer, state, draw))}</div>
      </main>`,
    document.body,
  );
}

addEventListener("message", ({ source, origin, data }: MessageEvent<ToPicker>) => {
  if (source !== frame() || origin !== location.origin) return;
  if (data.type === "ready") return ((previewed = undefined), change({}));
  const attribute = offer.cells.find(({ ref }) => ref === viewName(data.name))?.attribute;
  const others = Object.entries(state.inputs).filter(([name]) => name !== attribute);
  if (attribute && data.text !== undefined)
    return change({ inputs: { ...state.inputs, [attribute]: data.text } }, true);
  const notice = `No attribute can hold this value of "${data.name}". Set it from a script, with redefine.`;
  change({ inputs: Object.fromEntries(others), notice }, true);
});

document.adoptedStyleSheets = [...document.adoptedStyleSheets, STYLES.styleSheet!];
draw();
