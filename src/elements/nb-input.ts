import { css } from "@lit/reactive-element";
import type { NamedInput } from "./markup-inputs.js";
import { NotebookPart, type Owner } from "./part.js";

/**
 * Overrides a cell by its exact name, which an `input-*` attribute cannot always spell.
 *
 * @tagname nb-input
 * @slot - The value as text, when there is no `value`.
 */
export class NbInput extends NotebookPart {
  // Writing the same value again makes it the latest write.
  static override properties = { name: { reflect: true }, value: { hasChanged: (): boolean => true } };

  static override styles = css`
    :host {
      display: none;
    }
  `;

  /** The name to override. */
  declare name: string | null | undefined;

  /** Read like an `input-*` attribute when it is a string, and used as it is otherwise. */
  declare value: unknown;

  /** @internal */
  get write(): NamedInput | undefined {
    const value = this.value ?? this.textContent.trim();
    return this.name
      ? { name: this.name, input: typeof value === "string" ? { text: value } : { value } }
      : undefined;
  }

  /** @internal */
  override requestUpdate(...args: Parameters<NotebookPart["requestUpdate"]>): void {
    super.requestUpdate(...args);
    if (args[0] === "name" || args[0] === "value") this.owner?.inputs.add(this);
  }

  protected override ownerChanged(previous: Owner | undefined): void {
    previous?.inputs.remove(this);
    this.owner?.inputs.add(this);
  }
}
