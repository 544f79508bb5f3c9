// What a cell shows beside its plain output, or in its place. Each thing that needs templates is a chunk of its own.

import type { CellState } from "../../../core/index.js";
import type { AnyNotebook } from "../../owner/sandboxed.js";
import { NotebookError, importChunk, messageOf } from "../../../shared/error.js";
import { isOn } from "../../base/is-on.js";
import { languageOf } from "../../base/language.js";
import { NbErrorEvent } from "../../events.js";
import type { Owner } from "../../owner/owner.js";
import { Alt } from "./alt.js";
import { type Caption, type Context, type Presenter, badInput, outputOf, subjectOf } from "./context.js";
import { languageController } from "./language.js";
import { type ShownCell, isOfDocument, isQuery } from "./shown-cell.js";
import { textPresenter } from "./text.js";
import { WORDS, wordsOf } from "./words.js";

const CHUNKS = {
  table: async (): Promise<Presenter> => (await import("./table/index.js")).tablePresenter(),
  document: async (): Promise<Dress> => (await import("./document.js")).dress,
  actions: async (): Promise<Caption> => new (await import("./actions.js")).Actions(),
  "show-source": async (): Promise<Caption> => new (await import("./source.js")).Source(),
};

type Dress = (context: Context) => void;
type Made = Presenter | Caption | Dress;
type Chunk = keyof typeof CHUNKS;

/** The last mistake in each notebook's own attributes, which all its cells would otherwise report. */
const reported = new WeakMap<Owner, Map<string, string>>();
const searched = new WeakSet<AnyNotebook>();

export class Figure {
  readonly #cell: ShownCell;
  readonly #text = textPresenter();
  readonly #alt = new Alt();
  /** A promise while it loads. */
  readonly #loaded = new Map<Chunk, Promise<unknown> | Made | NotebookError>();
  /** By what each is about: its message, and the way to withdraw it. */
  readonly #problems = new Map<string, { message: string; withdraw(): void }>();
  #refusal: string | undefined;

  constructor(cell: ShownCell) {
    this.#cell = cell;
    cell.host.addController(languageController(cell.host));
  }

  /** How the value is shown, unless that is by an inspector. */
  get as(): string | undefined {
    const { as, inspector } = this.#cell.host;
    return as || (!inspector && isQuery(this.#cell) ? "table" : undefined);
  }

  /** As `FigureLoader.load`. */
  load(): Promise<unknown> | undefined {
    const loading = (Object.keys(CHUNKS) as Chunk[]).flatMap((chunk) => {
      if (!this.#loaded.has(chunk) && this.#needs(chunk)) {
        const keep = (made: Made | NotebookError): unknown => this.#loaded.set(chunk, made);
        this.#loaded.set(chunk, importChunk<Made>(chunk, CHUNKS[chunk]()).then(keep, keep));
      }
      const made = this.#loaded.get(chunk);
      return made instanceof Promise ? [made] : [];
    });
    return loading.length > 0 ? Promise.all(loading) : undefined;
  }

  /** The state to draw under `as`: with a node for its value, or with the reason why there can be none. */
  present(state: CellState, displays: unknown[] | undefined): CellState {
    const context = this.#context()!;
    if (state.error || (state.status !== "fulfilled" && !displays?.length)) return state;
    try {
      const value = this.#presenter(context)(displays?.length ? displays.at(-1) : state.value, context);
      this.#refusal = undefined;
      return { status: "fulfilled", value };
    } catch (cause) {
      const error = asError(cause, context);
      if (error.message !== this.#refusal)
        queueMicrotask(() => this.#cell.host.link.send((init) => new NbErrorEvent(error, init)));
      this.#refusal = error.message;
      return { status: "rejected", error };
    }
  }

  /** Call after each drawing, with the cell's own state. */
  drawn(state: CellState): void {
    const { host } = this.#cell;
    const [context, output] = [this.#context(), outputOf(this.#cell)];
    this.#alt.update(output, output?.getAttribute("role") === "alert" ? undefined : host.alt);
    if (!context) this.#refusal = undefined;
    this.#attempt("document", context, () => {
      const dress = context && this.#needs("document") && this.#loaded.get("document");
      if (dress instanceof NotebookError) throw dress;
      if (typeof dress === "function") (dress as Dress)(context!);
    });
    let next: HTMLElement | null = null;
    for (const chunk of ["show-source", "actions"] as const) {
      const caption = this.#loaded.get(chunk) as Caption | Promise<unknown> | NotebookError | undefined;
      const isNeeded = context && this.#needs(chunk);
      this.#attempt(chunk, context, () => {
        if (isNeeded && caption instanceof NotebookError) throw caption;
        if (!caption || !("element" in caption)) return;
        if (!isNeeded) return caption.element.remove();
        if (!caption.element.parentNode) host.renderRoot.insertBefore(caption.element, next);
        next = caption.element;
        caption.update(context, state);
      });
    }
  }

  #needs(chunk: Chunk): boolean {
    if (chunk === "document") return isOfDocument(this.#cell);
    if (chunk === "table") return this.as === "table";
    return chunk === "actions" ? isOn(this.#cell.host.actions) : this.#showsSource();
  }

  #showsSource(): boolean {
    const { as, showSource, link } = this.#cell.host;
    const which = link.owner?.element.showSource as unknown;
    // A value in a sentence has no place for it, and a document lists its own.
    if (showSource || !isOn(which) || as === "text" || this.#cell.host.closest(".nb-document"))
      return Boolean(showSource);
    if (which === "all" || which === "" || which === true) return true;
    if (which !== "pinned") {
      this.#reportOnce("show-source", `\`show-source\` is "pinned" or "all", and not "${which as string}".`);
      return false;
    }
    const subject = subjectOf(this.#cell);
    if (subject) hintIfNonePinned(subject.notebook);
    return Boolean(subject?.notebook.cellOf(subject.ref)?.pinned);
  }

  #presenter(context: Context): Presenter {
    const { as } = this;
    if (as === "text") return this.#text;
    if (as !== "table") throw badInput(context, `\`as\` is "text" or "table", and not "${as}".`);
    const table = this.#loaded.get("table");
    if (table instanceof NotebookError) throw table;
    return table as Presenter;
  }

  #context(): Context | undefined {
    const subject = subjectOf(this.#cell);
    const { host } = this.#cell;
    let words = WORDS;
    try {
      words = wordsOf(host.link.owner?.element.words);
    } catch (error) {
      this.#reportOnce("words", (error as NotebookError).message);
    }
    return subject && { ...subject, words, lang: languageOf(host) };
  }

  /** Shows the failure of a step for as long as it is the same. */
  #attempt(about: string, context: Context | undefined, step: () => void): void {
    let error: NotebookError | undefined;
    try {
      step();
    } catch (cause) {
      error = asError(cause, context!);
    }
    const known = this.#problems.get(about);
    if (known?.message === error?.message) return;
    known?.withdraw();
    if (!error) this.#problems.delete(about);
    else this.#problems.set(about, { message: error.message, withdraw: this.#cell.problems.report(error) });
  }

  #reportOnce(about: string, message: string): void {
    const { owner } = this.#cell.host.link;
    const known = reported.get(owner!) ?? new Map<string, string>();
    if (known.get(about) === message) return;
    reported.set(owner!, known.set(about, message));
    owner!.reportError(new NotebookError("bad-input", message));
  }
}

function hintIfNonePinned(notebook: AnyNotebook): void {
  if (searched.has(notebook)) return;
  searched.add(notebook);
  if (!notebook.graph().some(({ index }) => notebook.cellOf(index)?.pinned))
    console.info(
      'nb-embed: show-source="pinned" finds no pinned cell. A compiled notebook does not say which are. Use "all", or show-source on an <nb-cell>.',
    );
}

const asError = (cause: unknown, context: Context): NotebookError =>
  cause instanceof NotebookError
    ? cause
    : badInput(context, `"${context.label}" cannot be shown (${messageOf(cause)}).`, cause);
