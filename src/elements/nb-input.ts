import { css } from "@lit/reactive-element";
import type { LiveNotebook } from "../core/notebook.js";
import { NotebookPart } from "./part.js";

/**
 * Overrides a cell by its exact name, which an `input-*` attribute cannot always spell.
 *
 * @tagname nb-input
 * @slot - The value as text, when there is no `value`.
 */
export class NbInput extends NotebookPart {
  static override properties = { name: { reflect: true }, value: {} };

  static override styles = css`
    :host {
      display: none;
    }
  `;

  /** The name to override. */
  declare name: string | null | undefined;

  /** Read like an `input-*` attribute when it is a string, and used as it is otherwise. */
  declare value: unknown;

  readonly #text = new MutationObserver(() => this.requestUpdate());
  #written: { notebook: LiveNotebook; name: string; value: unknown; takeBack(): void } | undefined;

  override connectedCallback(): void {
    super.connectedCallback();
    this.#text.observe(this, { childList: true, characterData: true, subtree: true });
  }

  override attributeChangedCallback(name: string, old: string | null, value: string | null): void {
    // The latest write wins, so earlier changes go first and this one does not wait for later ones.
    const owner = name === "value" ? this.owner : undefined;
    owner?.sync();
    super.attributeChangedCallback(name, old, value);
    owner?.sync();
  }

  protected override updated(): void {
    this.writeTo(this.owner?.session.notebook);
  }

  /** @internal */
  writeTo(notebook: LiveNotebook | undefined): void {
    const { name, owner } = this;
    const value = this.value ?? this.textContent.trim();
    const written = this.#written;
    if (written && written.notebook === notebook && written.name === name && written.value === value) return;

    written?.takeBack();
    this.#written = undefined;
    if (!notebook || !name || !owner) return;
    const takeBack = owner.problems.override(
      notebook,
      () => name,
      typeof value === "string" ? { text: value } : { value },
    );
    this.#written = { notebook, name, value, takeBack };
  }
}
