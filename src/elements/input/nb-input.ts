import { type CSSResultGroup, css } from "@lit/reactive-element";
import type { Input } from "../../core/overrides/input.js";
import type { DataType, Reading } from "../../data/read/index.js";
import { importChunk } from "../../shared/error.js";
import { pageBase } from "../../shared/url.js";
import { Hydration } from "../base/hydration.js";
import type { InputElement } from "../base/markup-inputs.js";
import { OwnedElement } from "../owner/owned-element.js";
import type { Owner } from "../owner/owner.js";

/**
 * Overrides a cell by its exact name, from `from`, else `src`, else `value`, else its own text. The cell's dependents
 * wait for it, and the cell itself never runs.
 *
 * @tagname nb-input
 * @slot - The value as text, when there is no other source.
 */
export class NbInput extends OwnedElement implements InputElement {
  static override properties = {
    name: { reflect: true },
    // Writing the same value again makes it the latest write.
    value: { hasChanged: (): boolean => true },
    src: { reflect: true },
    from: { reflect: true },
    cell: { reflect: true },
    type: { reflect: true },
    encoding: { reflect: true },
  };

  static override styles: CSSResultGroup = css`
    :host {
      display: none;
    }
  `;

  /** The name to override. */
  declare name: string | null | undefined;

  /** A string is read like an `input-*` attribute, and a `Blob` like a file. Anything else is used as it is. */
  declare value: unknown;

  /** The URL of a file to read. */
  declare src: string | null | undefined;

  /** The id of a form control to follow or, together with `cell`, of another notebook. */
  declare from: string | null | undefined;

  /** The cell to follow in the notebook that `from` names. */
  declare cell: string | null | undefined;

  /** How to read text or a file: `text`, `number`, `boolean`, `date`, `json`, `ndjson`, `csv` or `tsv`. Inferred where absent. */
  declare type: DataType | null | undefined;

  /** A file's encoding, such as `shift_jis` or `windows-1251`. Detected where absent. */
  declare encoding: string | null | undefined;

  /**
   * What `src` is relative to: the page's address when it was given.
   * @internal
   */
  declare base: string | undefined;

  /**
   * How a command has its files read, and hears of what is doubtful in them.
   * @internal
   */
  declare reading: Partial<Reading> | undefined;

  /** Started when the notebook first asks, and dropped when the source changes. */
  #feed: { controller: AbortController; input?: Input | undefined } | undefined;

  readonly #hydration = new Hydration(
    this,
    () => ({ value: this.value }),
    () => this.owner?.inputs.add(this),
  );

  /** @internal */
  read(): Input | undefined {
    if (this.#hydration.isAwaited) return { value: new Promise(() => {}) };
    const value = this.value ?? this.textContent.trim();
    const isText = typeof value === "string";
    const needsReader = isText
      ? this.type || (this.value == null && value.includes("\n"))
      : value instanceof Blob;
    if (!this.from && !this.src && !needsReader) return isText ? { text: value } : { value };
    return (this.#feed ?? this.#start()).input;
  }

  /** @internal */
  sourceChanged(): void {
    this.#feed?.controller.abort();
    this.#feed = undefined;
    this.base = pageBase();
  }

  /** @internal */
  textChanged(): boolean {
    if (this.from || this.src || this.value != null) return false;
    this.sourceChanged();
    return true;
  }

  /** @internal */
  override requestUpdate(...args: Parameters<OwnedElement["requestUpdate"]>): void {
    super.requestUpdate(...args);
    const [name, old] = args;
    if (!name || !(name in NbInput.properties) || (name !== "value" && this[name as "src"] === old)) return;
    this.sourceChanged();
    this.owner?.inputs.add(this);
  }

  protected override ownerChanged(previous: Owner | undefined): void {
    this.sourceChanged();
    previous?.inputs.remove(this);
    this.owner?.inputs.add(this);
  }

  #start(): { input?: Input | undefined } {
    const feed = (this.#feed = { controller: new AbortController(), input: undefined as Input | undefined });
    const { signal } = feed.controller;
    /** Settles the promise that the notebook is waiting on, if it is. That keeps this write's place in the order. */
    let answer: ((input: Input | Promise<Input>) => void) | undefined;
    let latest: unknown;

    const wait = (): void => {
      const later = new Promise<Input>((resolve) => (answer = resolve));
      const value = later.then(() => new Promise(() => {}));
      value.catch(() => {});
      feed.input = { value, later };
    };
    const emit = (next: Input | Promise<Input> | undefined): void => {
      if (signal.aborted) return void (next instanceof Promise && next.catch(() => {}));
      latest = next;
      const isWaiting = answer && next;
      if (next instanceof Promise) {
        const settle = (): void =>
          void (latest === next && !signal.aborted && (answer?.(next), (answer = undefined)));
        if (!answer) wait();
        next.then(settle, settle);
      } else {
        if (isWaiting) answer!(next);
        answer = undefined;
        feed.input = next;
      }
      if (!isWaiting) this.owner?.inputs.add(this);
    };

    wait();
    importChunk("inputs", import("./feeds/index.js"))
      .then(({ feed }) => signal.aborted || feed(this, emit, signal))
      .catch((error: Error) => emit(Promise.reject(error)));
    return feed;
  }
}
