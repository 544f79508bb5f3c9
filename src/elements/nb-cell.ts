import { type PropertyValues, css } from "@lit/reactive-element";
import type { CellRef, CellState, CellStatus } from "../core/index.js";
import { IDLE } from "../core/notebook.js";
import { NbErrorEvent, NbValueEvent } from "./events.js";
import type { InspectorFactory } from "./inspector.js";
import { Output } from "./output.js";
import { NotebookPart, type Owner } from "./part.js";
import { hostStyles, styleContent } from "./styles.js";

interface Following {
  owner: Owner;
  ref: CellRef;
  stop?: () => void;
}

/**
 * Shows one cell of a notebook, and keeps it running while it is in the page.
 *
 * @tagname nb-cell
 * @attr {boolean} hidden - The cell runs, and is not seen.
 * @attr {"missing" | "idle" | "pending" | "fulfilled" | "rejected"} status - Set by the element.
 * @attr {boolean} defer-hydration - While present, the element waits for a framework to hydrate.
 * @slot - A placeholder or prerendered snapshot, seen until the first value.
 * @slot error - Seen on failure, in place of the default message.
 * @fires {NbValueEvent} nb-value - The cell has a new value.
 * @fires {NbErrorEvent} nb-error - The cell failed, or does not exist.
 * @fires {NbViewChangeEvent} nb-view-change - A person changed a view in this cell.
 * @cssprop [--nb-gap=0.5rem] - The space above and below the cell.
 * @cssprop [--nb-busy-opacity=0.6] - Its opacity when it has been recomputing for a while.
 * @cssprop [--nb-font] - The font of Observable Inputs and error messages.
 * @cssprop [--nb-code-font] - The font of inspected values.
 * @cssprop [--nb-background=Canvas] - The background of Plot's tips and of Inputs' table heads.
 * @cssprop [--nb-error-color] - The accent of an error message.
 * @cssprop [--nb-key-color] - The colour of inspected keys.
 * @cssprop [--nb-string-color] - The colour of inspected strings.
 * @cssprop [--nb-number-color] - The colour of inspected numbers and dates.
 * @cssprop [--nb-keyword-color] - The colour of inspected booleans, null and undefined.
 */
export class NbCell extends NotebookPart {
  static override properties = {
    name: { reflect: true },
    index: { type: Number, reflect: true },
    inspector: { attribute: false },
  };

  static override styles = [
    hostStyles,
    css`
      :host {
        margin-block: var(--nb-gap, 0.5rem);
      }
      .fluid:not([hidden]) {
        display: grid;
        grid-template-columns: minmax(0, 1fr);
      }
      :host([aria-busy]) ::slotted(.nb-output) {
        opacity: var(--nb-busy-opacity, 0.6);
        transition: opacity 0.2s 0.3s;
      }
    `,
  ];

  /** The cell to show: `chart`, `viewof year`, an imported name. */
  declare name: string | null | undefined;

  /** The cell's index in `graph()`, for one that has no name. */
  declare index: number | null | undefined;

  /** Makes the observer that draws the cell, in place of Observable's inspector. */
  declare inspector: InspectorFactory | null | undefined;

  #output!: Output;
  #state: CellState = IDLE;
  #following: Following | undefined;

  /** The cell's status, as `peek` gives it. */
  get status(): CellStatus {
    return this.#peek().status;
  }

  /** The cell's value, while its status is `fulfilled`. */
  get value(): unknown {
    return this.#peek().value;
  }

  /** @internal */
  get ref(): CellRef | undefined {
    // A framework sets the property to the text that its template has.
    return this.name?.trim() || (this.index == null ? undefined : Number(this.index));
  }

  protected override entered(): void {
    super.entered();
    if (this.#following) styleContent(this);
  }

  protected override createRenderRoot(): HTMLElement | DocumentFragment {
    const root = super.createRenderRoot();
    this.#output = new Output(this, root);
    return root;
  }

  protected override updated(changed: PropertyValues<this>): void {
    const { owner, ref } = this;
    const previous = this.#following;
    if (owner && previous?.owner === owner && previous.ref === ref) {
      if (!changed.has("inspector")) return;
      this.#output.clear();
      this.#draw();
      return;
    }
    owner?.partsChanged();
    this.#following = undefined;
    this.#output.clear();
    previous?.stop?.();
    if (!owner || ref === undefined) return this.#show(IDLE);

    const following: Following = (this.#following = { owner, ref });
    following.stop = owner.session.watch(ref, (state) => following === this.#following && this.#show(state), {
      node: this,
    });
    if (following !== this.#following) following.stop();
  }

  #peek(): CellState {
    this.owner?.sync();
    return this.#following?.owner.session.peek(this.#following.ref) ?? IDLE;
  }

  #show(state: CellState): void {
    const { owner, ref } = this.#following ?? {};
    const notebook = owner?.session.notebook;
    this.setAttribute("status", state.status);
    this.ariaBusy = state.status === "pending" ? "true" : null;
    this.#state =
      state.status === "missing" ? { status: "rejected", error: notebook!.unknownCell(ref!) } : state;
    this.#draw();

    const { status, value, error } = this.#state;
    if (status === "fulfilled")
      this.send((init) => new NbValueEvent(notebook!.nameOf(ref!) ?? null, value, init));
    // A notebook that fails to load says so itself, once.
    else if (error && notebook) this.send((init) => new NbErrorEvent(error, init));
  }

  #draw(): void {
    const { owner, ref } = this.#following ?? {};
    const notebook = owner?.session.notebook;
    const { error } = this.#state;
    this.#output.fluid = notebook?.measures(this) ?? false;
    if (!notebook) this.#output.clear(Boolean(error));
    if (notebook || (error && !this.isInsideOwner))
      this.#output.draw(this.#state, notebook?.nameOf(ref!), this.inspector);
  }
}
