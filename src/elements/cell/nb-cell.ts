import { type PropertyValues, css } from "@lit/reactive-element";
import { IDLE } from "../../core/cells/states.js";
import type { CellListener, CellRef, CellState, CellStatus } from "../../core/index.js";
import type { LiveNotebook } from "../../core/notebook.js";
import type { ShownCopy } from "../../core/what-if/shown-copy.js";
import type { Sizing } from "../../library/builtins/width.js";
import type { NotebookError } from "../../shared/error.js";
import { Hydration } from "../base/hydration.js";
import { MarkupInputs } from "../base/markup-inputs.js";
import { OwnChild } from "../base/own-child.js";
import { Problems } from "../base/problems.js";
import { NbErrorEvent, NbValueEvent } from "../events.js";
import { noticeStyles } from "../notebook/scope-styles/index.js";
import { NotebookPart, type Owner, ancestors } from "../owner/owned-element.js";
import { hostStyles, styleContent } from "../styles/defaults.js";
import { sensorStyles } from "./color-scheme.js";
import type { InspectorFactory } from "./inspector.js";
import { Output } from "./output.js";

interface Following {
  owner: Owner;
  ref: CellRef;
  /** Whether it shows a copy of its own, and whether that has its own `width`. */
  mode: "live" | "copy" | "fit";
  copy?: ShownCopy | undefined;
  stop?: () => void;
}

/**
 * Shows one cell of a notebook, and keeps it running while it is in the page. With `input-<name>` attributes,
 * `inputs` or `fit`, it shows a what-if copy of its own.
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
    inputs: { noAccessor: true },
    fit: { type: Boolean, reflect: true },
    inspector: { attribute: false },
  };

  static override styles = [
    hostStyles,
    sensorStyles,
    css`
      :host {
        margin-block: var(--nb-gap, 0.5rem);
      }
      ::slotted(applet) {
        display: block;
      }
      /* What is drawn with the width must not decide it. In its place is a strut that gives way, as text does. */
      .fluid:not([hidden]) {
        display: grid;
        grid-template-columns: minmax(0, 1fr);
        width: 100%;
      }
      .fluid::before {
        content: "";
        display: grid;
        grid-template-columns: minmax(0, min(100vw - 2rem, max(640px, 75vw)));
      }
      .cramped::before {
        grid-template-columns: minmax(0, 4000px);
      }
      .fluid::slotted(*) {
        contain: inline-size;
      }
      :host([aria-busy]) ::slotted(.nb-output:not([data-nb-snapshot])) {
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

  /** Show a copy of the cell, with this element's width for its `width`. */
  declare fit: boolean | undefined;

  readonly #problemsChild = new OwnChild(this, "nb-problems");
  readonly #problems = new Problems(this, this.#problemsChild, (error) => this.#sendError(error));
  readonly #inputs = new MarkupInputs(this, this.#problems, () => this.requestUpdate());
  readonly #hydration = new Hydration(
    this,
    () => ({ inputs: this.#inputs.given, inspector: this.inspector }),
    () => this.requestUpdate(),
  );
  #output!: Output;
  /** Another element already shows the cell's node. */
  #isSecond = false;
  #state: CellState = IDLE;
  /** What the present run of a source cell has displayed. */
  #displayed: unknown[] | undefined;
  #following: Following | undefined;

  /** Overrides for this element's own copy, by exact name; JSON in the attribute. */
  get inputs(): Record<string, unknown> {
    return this.#inputs.object;
  }

  set inputs(inputs: object | string | null | undefined) {
    this.#inputs.setObject(inputs);
  }

  /** The cell's status, as `peek` gives it. */
  get status(): CellStatus {
    return this.#peek().status;
  }

  /** The cell's value, while its status is `fulfilled`. */
  get value(): unknown {
    return this.#peek().value;
  }

  /** @internal */
  get cellRef(): CellRef | undefined {
    // A framework sets the property to the text that its template has.
    return this.name?.trim() || (this.index == null ? undefined : Number(this.index));
  }

  /**
   * Makes the next assignment of `inputs` write this key even if it is equal, for a value changed in place.
   * @internal
   */
  forgetInput(key: string): void {
    this.#inputs.forget(key);
  }

  /** @internal */
  setSizing(sizing: Sizing): void {
    this.renderRoot.querySelector("[name=nb-output]")!.className = sizing;
  }

  protected override entered(): void {
    super.entered();
    styleContent(this);
  }

  protected override createRenderRoot(): HTMLElement | DocumentFragment {
    const root = super.createRenderRoot();
    root.append(this.#problemsChild.slot);
    this.#output = new Output(this, root);
    return root;
  }

  protected override updated(changed: PropertyValues<this>): void {
    const [{ owner }, previous] = [this, this.#following];
    const ref = !previous && this.#hydration.isAwaited ? undefined : this.cellRef;
    const isSameCell = owner && previous?.owner === owner && previous.ref === ref;
    this.#isSecond &&= Boolean(isSameCell);
    const mode = this.fit ? "fit" : this.#inputs.isUsed || this.#isSecond ? "copy" : "live";
    if (!isSameCell || changed.has("inspector")) this.#output.clear();
    if (isSameCell && previous.mode === mode) {
      if (previous.copy) this.#inputs.apply(previous.copy);
      if (changed.has("inspector")) this.#draw();
      return;
    }
    owner?.partsChanged();
    this.#following = undefined;
    previous?.stop?.();
    this.#problemsChild.removeCopies();
    if (!owner || ref === undefined) return this.#show(IDLE);

    const following: Following = (this.#following = { owner, ref, mode });
    following.stop = owner.session.follow(
      (notebook, listener) => this.#watch(following, notebook, listener),
      (state) => following === this.#following && this.#show(state),
    );
    if (following !== this.#following) following.stop();
  }

  #watch(following: Following, notebook: LiveNotebook, listener: CellListener): () => void {
    const { ref, mode } = following;
    const copy = (following.copy =
      mode === "live" ? undefined : notebook.copy(ref, { node: this, fit: mode === "fit" }));
    if (copy) this.#inputs.start(copy);
    // Until there is a state to go with them, displays are only noted.
    let stop: (() => void) | undefined = undefined;
    const stopDisplays = notebook.watchDisplays(copy?.ref ?? ref, this, (values) => {
      this.#displayed = values;
      if (!stop || !values?.length || this.#yieldsTo(values)) return;
      // A cell that displays and then goes on waiting, as an animation does, is no longer loading.
      this.ariaBusy = null;
      this.#draw();
    });
    stop = notebook.watch(copy?.ref ?? ref, listener, { node: this });
    return () => {
      stop();
      stopDisplays();
      copy?.dispose();
      following.copy = this.#displayed = undefined;
      this.#problems.clear();
    };
  }

  #peek(): CellState {
    // Asking notes any attribute that was set just now.
    void this.#inputs.isUsed;
    this.owner?.sync();
    const { owner, ref, copy } = this.#following ?? {};
    return owner?.session.peek(copy?.ref ?? ref!) ?? IDLE;
  }

  #show(state: CellState): void {
    const { owner, ref } = this.#following ?? {};
    const notebook = owner?.session.notebook;
    if (this.#yieldsTo(this.#displayed?.length ? this.#displayed : [state.value])) return;
    this.setAttribute("status", state.status);
    this.ariaBusy = state.status === "pending" && !this.#displayed?.length ? "true" : null;
    this.#state =
      state.status === "missing" ? { status: "rejected", error: notebook!.unknownCell(ref!) } : state;
    this.#draw();

    const { status, value, error } = this.#state;
    if (status === "fulfilled")
      this.send((init) => new NbValueEvent(notebook!.nameOf(ref!) ?? null, value, init));
    // A notebook that fails to load says so itself, once.
    else if (error && notebook) this.#sendError(error);
  }

  /** Turns to a copy of its own if any of these is a node that another element in the page shows for the same cell. */
  #yieldsTo(values: unknown[]): boolean {
    const cellOf = ({ owner, cellRef }: NbCell): unknown => owner?.session.notebook?.cellOf(cellRef!);
    const isTaken = (value: unknown): boolean => {
      const other = value instanceof Node && [...ancestors(value)].find((node) => node instanceof NbCell);
      return other instanceof NbCell && other !== this && other.isConnected && cellOf(other) === cellOf(this);
    };
    if (this.#following?.mode !== "live" || !values.some(isTaken)) return false;
    this.#isSecond = true;
    this.requestUpdate();
    // At once, so that the notebook does not count as settled with nothing drawn here.
    this.performUpdate();
    return true;
  }

  #sendError(error: NotebookError): void {
    this.send((init) => new NbErrorEvent(error, init));
  }

  #draw(): void {
    const { owner, ref } = this.#following ?? {};
    const notebook = owner?.session.notebook;
    const { error } = this.#state;
    if (!notebook) this.#output.clear(Boolean(error));
    if (notebook || (error && !this.isInsideOwner))
      this.#output.draw(this.#state, notebook?.nameOf(ref!), this.inspector, this.#displays);
    if (notebook) noticeStyles(owner!, this);
  }

  /** What to draw in place of the value. Statements that display nothing show nothing, unless they were asked for by name. */
  get #displays(): unknown[] | undefined {
    const { status, value } = this.#state;
    const isSilent = status === "fulfilled" && (value === undefined || (this.#following?.ref as number) < 0);
    return this.#displayed?.length || isSilent ? this.#displayed : undefined;
  }
}
