// `show-source`: the cell's code under its output.

import { html, nothing, render } from "lit/html.js";
import { styleCaptions } from "./caption-styles.js";
import { type Code, codeOf } from "../../../core/cells/code.js";
import { tokensOf } from "../../../shared/tokens.js";
import type { Caption, Context } from "./context.js";

/** How long the button says what it has done, in milliseconds. */
const NOTICE = 2000;

const highlighted = ({ text, mode }: Code): unknown =>
  tokensOf(text, mode).map(([kind, token]) => (kind ? html`<span class=${kind}>${token}</span>` : token));

export class Source implements Caption {
  readonly element = document.createElement("div");

  #context!: Context;
  #code: (Code & { tokens: unknown }) | undefined;
  #notice: "copy" | "copied" | "copyByHand" = "copy";
  #timer: ReturnType<typeof setTimeout> | undefined;

  update(context: Context): void {
    const { cell, notebook, ref } = (this.#context = context);
    styleCaptions(cell.host);
    const code = codeOf(notebook, ref, () => this.update(this.#context));
    if (code?.text !== this.#code?.text) this.#code = code && { ...code, tokens: highlighted(code) };
    this.#render();
  }

  #render(): void {
    const { words } = this.#context;
    // The code reads from the left, and stays as it is, in a page of any language.
    const source = html`<div class="source" part="source" role="group" aria-label=${words.source}>
      <button type="button" part="copy" aria-live="polite" @click=${() => this.#copy()}>${words[this.#notice]}</button>
      <pre part="code" dir="ltr" translate="no"><code>${this.#code?.tokens}</code></pre>
    </div>`;
    render(this.#code?.text.trim() ? source : nothing, this.element);
  }

  async #copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(this.#code!.text);
      this.#notice = "copied";
    } catch {
      // A page on plain HTTP has no clipboard, and a frame may be refused it.
      const code = this.element.querySelector("code")!;
      getSelection()!.setBaseAndExtent(code, 0, code, code.childNodes.length);
      this.#notice = document.execCommand("copy") ? "copied" : "copyByHand";
    }
    this.#render();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => ((this.#notice = "copy"), this.#render()), NOTICE);
  }
}
