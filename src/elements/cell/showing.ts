import type { ReactiveController } from "@lit/reactive-element";
import type { CellRef } from "../../core/cells/names.js";
import { type CellListener, type CellState, IDLE } from "../../core/cells/states.js";
import { LiveNotebook } from "../../core/notebook.js";
import type { AnyNotebook, FramedCell } from "../owner/sandboxed.js";
import { PENDING } from "../../core/runtime/engine.js";
import type { ShownCopy } from "../../core/what-if/shown-copy.js";
import type { NotebookError } from "../../shared/error.js";
import { ancestors } from "../base/ancestors.js";
import { Hydration } from "../base/hydration.js";
import { MarkupInputs } from "../base/markup-inputs.js";
import { Problems } from "../base/problems.js";
import { NbErrorEvent, NbValueEvent } from "../events.js";
import { noticeStyles } from "../notebook/scope-styles/index.js";
import type { Owner } from "../owner/owner.js";
import { styleContent } from "../styles/defaults.js";
import { FigureLoader } from "./figure/loader.js";
import type { CellElement, ShownCell } from "./figure/shown-cell.js";
import { type InspectorFactory, inspect, loadInspector } from "./inspector.js";
import { Output } from "./output.js";

interface Following {
  owner: Owner;
  ref: CellRef;
  /** Whether it shows a copy of its own, and whether that has its own `width`. */
  mode: "live" | "copy" | "fit";
  as: CellElement["as"];
  copy?: ShownCopy | undefined;
  framed?: FramedCell | undefined;
  stop?: () => void;
}

const isCell = (node: Node): node is CellElement => "cellRef" in node;

/** Follows the cell that an `<nb-cell>` names, or a copy of it, and shows each of its states. */
export class ShowingController implements ReactiveController, ShownCell {
  readonly host: CellElement;
  readonly inputs: MarkupInputs;
  readonly problems: Problems;
  following: Following | undefined;
  /** In a sandbox, these pass its states and its downloads on to the page. */
  declare onShown?: (state: CellState, displayed: unknown[] | undefined) => void;
  declare save?: (what: string) => Promise<void>;

  readonly #figures = new FigureLoader(this);
  readonly #hydration: Hydration;
  #output!: Output;
  #inspector: InspectorFactory | null | undefined;
  /** Another element already shows the cell's node. */
  #isSecond = false;
  #state: CellState = IDLE;
  /** What the present run of a source cell has displayed. */
  #displayed: unknown[] | undefined;
  /** The states that wait for the code that draws them. */
  #held: CellState[] | undefined;

  constructor(host: CellElement) {
    const update = (): void => host.requestUpdate();
    this.host = host;
    this.problems = new Problems(host, (error) => this.#sendError(error));
    this.inputs = new MarkupInputs(host, this.problems, () => this.following?.copy, update);
    this.#hydration = new Hydration(
      host,
      () => ({ inputs: this.inputs.given, inspector: host.inspector, format: host.format }),
      update,
    );
  }

  addSlots(root: ParentNode): void {
    root.append(this.problems.child.slot);
    this.#output = new Output(this.host, root);
  }

  hostConnected(): void {
    styleContent(this.host);
  }

  hostUpdated(): void {
    const { link, cellRef, fit, inspector, as } = this.host;
    const [{ owner }, previous] = [link, this.following];
    const isNewInspector = inspector !== this.#inspector;
    this.#inspector = inspector;
    const ref = !previous && this.#hydration.isAwaited ? undefined : cellRef;
    const isSameCell = owner && previous?.owner === owner && previous.ref === ref;
    this.#isSecond &&= Boolean(isSameCell);
    const mode = fit ? "fit" : this.inputs.isUsed || this.#isSecond ? "copy" : "live";
    const isSameView = isSameCell && previous.as === as;
    if (!isSameView || isNewInspector) this.#output.clear();
    if (isSameView && previous.mode === mode) {
      if (isNewInspector || this.#figures.load() || this.#figures.figure) this.#draw();
      return;
    }
    owner?.element.requestUpdate();
    this.following = undefined;
    previous?.stop?.();
    this.problems.child.removeCopies();
    if (!owner || ref === undefined) return this.#show(IDLE);

    const following: Following = (this.following = { owner, ref, mode, as });
    following.stop = owner.session.follow(
      (notebook, listener) => this.#watch(following, notebook, listener),
      (state) => following === this.following && this.#show(state),
    );
    if (following !== this.following) following.stop();
  }

  #watch(following: Following, notebook: AnyNotebook, listener: CellListener): () => void {
    const { ref, mode, as } = following;
    if (!(notebook instanceof LiveNotebook)) {
      const framed = (following.framed = notebook.show(this, listener));
      framed.start();
      return () => {
        framed.stop();
        following.framed = this.#held = undefined;
        this.problems.clear();
      };
    }
    const copy = (following.copy =
      mode === "live" ? undefined : notebook.copy(ref, { node: this.host, fit: mode === "fit" }));
    if (copy) this.inputs.applyAll(copy);
    // Until there is a state to go with them, displays are only noted.
    let stop: (() => void) | undefined = undefined;
    const onDisplays = (values: unknown[] | undefined): void => {
      this.#displayed = values;
      if (!stop || !values?.length || this.#yieldsTo(values)) return;
      // A cell that displays and then goes on waiting, as an animation does, is no longer loading.
      this.host.ariaBusy = null;
      this.#draw();
    };
    // `as` is for a name's value, whatever else its cell displays. Words in a sentence have no width to give.
    const stopDisplays =
      as && notebook.nameOf(ref)
        ? undefined
        : notebook.watchDisplays(copy?.ref ?? ref, this.host, onDisplays);
    stop = notebook.watch(copy?.ref ?? ref, listener, as === "text" ? {} : { node: this.host });
    return () => {
      stop();
      stopDisplays?.();
      copy?.dispose();
      following.copy = this.#displayed = this.#held = undefined;
      this.problems.clear();
    };
  }

  peek(): CellState {
    // Asking notes any attribute that was set just now.
    void this.inputs.isUsed;
    this.host.link.owner?.sync();
    const { owner, ref, copy, framed } = this.following ?? {};
    if (this.#held) return PENDING;
    return framed?.peek() ?? owner?.session.peek(copy?.ref ?? ref!) ?? IDLE;
  }

  #show(state: CellState): void {
    const { owner, ref } = this.following ?? {};
    const notebook = owner?.session.notebook;
    if (this.#yieldsTo(this.#displayed?.length ? this.#displayed : [state.value])) return;
    if (this.#awaitsCode(state)) {
      this.#held!.push(state);
      state = PENDING;
    }
    this.host.setAttribute("status", state.status);
    this.host.ariaBusy = state.status === "pending" && !this.#displayed?.length ? "true" : null;
    this.onShown?.(state, this.#displayed);
    this.#state =
      state.status === "missing" ? { status: "rejected", error: notebook!.unknownCell(ref!) } : state;
    this.#draw();

    const { status, value, error } = this.#state;
    if (status === "fulfilled")
      this.host.link.send((init) => new NbValueEvent(notebook!.nameOf(ref!) ?? null, value, init));
    // A notebook that fails to load says so itself, once.
    else if (error && notebook) this.#sendError(error);
  }

  /** Turns to a copy of its own if any of these is a node that another element in the page shows for the same cell. */
  #yieldsTo(values: unknown[]): boolean {
    const cellOf = ({ link, cellRef }: CellElement): unknown =>
      link.owner?.session.notebook?.cellOf(cellRef!);
    const isTaken = (value: unknown): boolean => {
      const other = value instanceof Node && [...ancestors(value)].find(isCell);
      return !!other && other !== this.host && other.isConnected && cellOf(other) === cellOf(this.host);
    };
    if (this.following?.mode !== "live" || this.host.as || !values.some(isTaken)) return false;
    this.#isSecond = true;
    this.host.requestUpdate();
    // At once, so that the notebook does not count as settled with nothing drawn here.
    this.host.link.flush();
    return true;
  }

  #sendError(error: NotebookError): void {
    this.host.link.send((init) => new NbErrorEvent(error, init));
  }

  #needsInspector(state: CellState): boolean {
    if (inspect || state.error || this.#figures.figure?.as) return false;
    const values = this.#displaysIn(state) ?? (state.status === "fulfilled" ? [state.value] : []);
    return !(this.host.inspector && values.length < 2) && !this.#output.areFreeNodes(values);
  }

  /** Whether the state has to wait for code. Until that has come, the notebook is not settled. */
  #awaitsCode(state: CellState): boolean {
    if (this.#held) return true;
    const following = this.following;
    const notebook = following?.owner.session.notebook;
    if (following?.framed?.isDrawn) return false;
    const code = this.#figures.load() ?? (this.#needsInspector(state) && loadInspector());
    if (!code || !notebook) return false;
    const held: CellState[] = (this.#held = []);
    const loaded = code.then(() => {
      if (held !== this.#held) return;
      this.#held = undefined;
      // A listener may have chosen another cell or source.
      for (const each of held)
        if (following === this.following && !notebook.disposal.aborted) this.#show(each);
      if (held.length === 0) this.#draw();
    });
    notebook.waitFor(loaded);
    return true;
  }

  #draw(): void {
    if (this.#awaitsCode(this.#state)) return;
    const { owner, ref, framed } = this.following ?? {};
    const notebook = owner?.session.notebook;
    const [state, { figure }] = [this.#state, this.#figures];
    if (framed?.isDrawn) return this.#output.clear(Boolean(state.error));
    const [name, displays] = [notebook?.nameOf(ref!), this.#displaysIn(state)];
    if (!notebook) this.#output.clear(Boolean(state.error));
    if (notebook && figure?.as) this.#output.draw(figure.present(state, displays), name);
    else if (notebook || (state.error && !this.host.link.isInsideOwner))
      this.#output.draw(state, name, this.host.inspector, displays);
    figure?.drawn(state);
    if (notebook) noticeStyles(owner, this.host);
  }

  /** What to draw in place of the value. Statements that display nothing show nothing, unless they were asked for by name. */
  #displaysIn({ status, value }: CellState): unknown[] | undefined {
    const isSilent = status === "fulfilled" && (value === undefined || (this.following?.ref as number) < 0);
    return this.#displayed?.length || isSilent ? this.#displayed : undefined;
  }
}
