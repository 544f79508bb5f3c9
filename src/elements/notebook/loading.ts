import { LiveNotebook } from "../../core/notebook.js";
import { type NotebookError, importPart } from "../../shared/error.js";
import { linkedCells } from "../../formats/address.js";
import type { Definition } from "../../formats/definition.js";
import { BLANK, type NotebookSource } from "../../formats/load.js";
import type { LibraryOptions } from "../../library/options.js";
import { CellList } from "./cell-list.js";
import { Effects } from "./effects.js";
import { NbErrorEvent, NbLoadEvent, NbViewChangeEvent } from "../events.js";
import { Hydration } from "../base/hydration.js";
import { checkMarkup, seemsOpen } from "../slips/controller.js";
import { MarkupInputs } from "../base/markup-inputs.js";
import { NbCell } from "../cell/nb-cell.js";
import type { NbNotebook } from "./nb-notebook.js";
import { Nearness } from "./visibility.js";
import { noticeStyles, scopeStyles } from "./scope-styles/index.js";
import { OwnChild } from "../base/own-child.js";
import { type NotebookPart, type Owner, ancestors, owners, ownersChanged } from "../owner/owned-element.js";
import { Problems } from "../base/problems.js";
import { ScriptEdits } from "./script-edits.js";
import { Session } from "../owner/session.js";
import { styleContent, whenStyled } from "../styles/defaults.js";
import { Templates } from "./templates.js";

/** The notebooks that are in the page. */
const present = new Set<Owner>();

function followFragment(event?: Event): void {
  // Where nothing is laid out, as in jsdom, there is nowhere to scroll to.
  if (location.hash && "scrollIntoView" in Element.prototype)
    import("./links/fragment.js").then(
      (links) => links.followFragment(present, Boolean(event)),
      console.warn,
    );
}

/** Decides when an `<nb-notebook>` runs its notebook, and keeps its controllers in step with that. */
export class Conductor implements Owner {
  readonly element: NbNotebook;
  readonly parts = new Set<NotebookPart>();
  readonly stale = new Set<NotebookPart>();
  readonly edits = new ScriptEdits();
  readonly inputs: MarkupInputs;
  readonly session = new Session({
    create: (definition) => this.#create(definition),
    prepare: (notebook, definition) => this.#prepare(notebook, definition),
    start: (notebook) => this.#start(notebook),
    changing: () => this.#statusChanging(),
    changed: () => this.#statusChanged(),
  });

  readonly #flush: () => void;
  readonly #children: [problems: OwnChild, cells: OwnChild, styles: OwnChild];
  readonly #problems: Problems;
  readonly #cellList: CellList;
  readonly #effects: Effects;
  readonly #templates: Templates;
  readonly #hydration: Hydration;
  /** The notebooks that have been given the templates' cells. */
  readonly #templated = new WeakSet<LiveNotebook>();
  #nearness: Nearness | undefined;
  /** It was in the page, and has not come back. */
  #isAway = false;
  #isBare = true;
  #source: NotebookSource | undefined;
  /** `due`: it should load as soon as it may. `stopped`: it should not, until something makes it due. */
  #phase: "due" | "started" | "stopped" = "due";

  /** `flush` performs the element's pending update now. */
  constructor(element: NbNotebook, flush: () => void) {
    const own = (name: string): OwnChild => new OwnChild(element, name);
    const [problems, cells, styles] = (this.#children = [
      own("nb-problems"),
      own("nb-cells"),
      own("nb-styles"),
    ]);
    this.element = element;
    this.#flush = flush;
    this.#problems = new Problems(element, problems, (error) =>
      element.dispatchEvent(new NbErrorEvent(error)),
    );
    this.inputs = new MarkupInputs(element, this.#problems, () => {
      if (this.#phase === "due") element.requestUpdate();
      queueMicrotask(() => this.sync());
    });
    this.#hydration = new Hydration(
      element,
      () => ({ module: element.module, ...this.#libraryOptions, inputs: this.inputs.given }),
      () => element.requestUpdate(),
    );
    this.#cellList = new CellList(cells);
    this.#effects = new Effects(styles, this.#problems);
    this.#templates = new Templates(element, () => element.requestUpdate());
    owners.set(element, this);
    // A style that is added later, or by `effects`, tells of itself this way.
    element.addEventListener("load", () => noticeStyles(this, element), true);
    element.addEventListener("nb-error", () => (this.session.failedAt = Date.now()), true);

    // An id or a child decides whether the tag is bare, and an id is how distant parts find it.
    new MutationObserver((records) => {
      if (records.some(({ type }) => type === "attributes")) ownersChanged();
      element.requestUpdate();
    }).observe(element, { childList: true, attributeFilter: ["id"] });
  }

  get slots(): HTMLSlotElement[] {
    const [problems, ...rest] = this.#children.map(({ slot }) => slot);
    return [problems!, document.createElement("slot"), ...rest];
  }

  connected(): void {
    if (this.#phase === "stopped" && this.#isAway) this.restart();
    if (!this.element.hasUpdated) this.#statusChanging();
    this.#presenceChanged();
    checkMarkup(
      this.element,
      () =>
        !(this.#source || this.#templates.exist) ||
        (seemsOpen(this.element) && !this.element.querySelector("nb-cell:not([for],.nb-cells>*)")),
    );
    window.addEventListener("hashchange", followFragment);
    followFragment();
  }

  disconnected(): void {
    // A move is a removal and then an insertion, and must not stop anything.
    queueMicrotask(() => this.#presenceChanged());
  }

  choose(source: NotebookSource | undefined): void {
    if (source === this.#source && this.#phase !== "stopped" && this.session.status !== "error") return;
    this.#source = source;
    this.restart();
  }

  restart(): void {
    this.#phase = "due";
    this.session.wait();
    this.element.requestUpdate();
  }

  stop(): void {
    this.#phase = "stopped";
    this.#nearness?.stop();
    this.#nearness = undefined;
    this.session.close();
  }

  configure(): void {
    this.session.notebook?.configure(this.#libraryOptions);
  }

  partsChanged(): void {
    this.element.requestUpdate();
  }

  sync(): void {
    if (this.element.isDeferred) return;
    if (this.session.notebook && this.#templates.hasChanged) this.element.requestUpdate();
    this.#flush();
    for (const part of this.stale) part.flush();
    if (this.session.notebook) this.inputs.apply(this.session.notebook);
    if (this.element.isUpdatePending) this.#flush();
  }

  /** Call after any change to the element. */
  update(): void {
    const { element, session } = this;
    if (this.#isAway && !element.keepAlive && this.#phase !== "stopped") this.stop();
    const source = this.#source ?? (this.#templates.exist || this.edits.sources.size > 0 ? BLANK : undefined);
    const mayStart = this.#phase === "due" && element.isConnected && !this.#hydration.isAwaited;
    if (mayStart && source && this.#isNear()) {
      this.#phase = "started";
      void session.open(source, element.api);
    }

    scopeStyles(this).catch(console.error);
    const { notebook } = session;
    for (const child of this.#children) child.removeCopies();
    this.#cellList.show(element.cells ?? this.#impliedCells(), notebook);
    if (!notebook) return;
    notebook.paused = this.#isAway;
    if (this.#templates.hasChanged)
      this.#giveTemplates(notebook)?.then(() => this.cellsChanged(), this.#onError);
    this.inputs.apply(notebook);
    const shown = [...this.parts].flatMap((part) => (part instanceof NbCell ? (part.cellRef ?? []) : []));
    this.#effects.update(notebook, new Set(shown), element.effects);
  }

  /** Call when the notebook has gained or lost a cell, which an input may have been waiting for. */
  cellsChanged(): void {
    this.inputs.retry();
    this.element.requestUpdate();
  }

  get #libraryOptions(): LibraryOptions {
    const { files, libraries, builtins, cdn } = this.element;
    return { files, libraries, builtins, cdn };
  }

  #presenceChanged(): void {
    this.#isAway = !this.element.isConnected;
    present[this.#isAway ? "delete" : "add"](this);
    ownersChanged();
    this.element.requestUpdate();
    if (!this.element.isConnected) this.sync();
    // Parts that left while the notebook was kept alive are let go now.
    else queueMicrotask(() => this.parts.forEach((part) => part.isConnected || part.relink()));
  }

  #isNear(): boolean {
    if (this.element.loading === "lazy" && globalThis.IntersectionObserver) {
      this.#nearness ??= new Nearness(this.#children[0].slot, () => this.element.requestUpdate());
      return this.#nearness.check([this.element, ...this.parts]);
    }
    this.#nearness?.stop();
    return true;
  }

  /** A bare tag shows the cells that its link chooses, else the whole notebook. */
  #impliedCells(): string[] {
    const { id, childNodes } = this.element;
    const isOurs = (node: Node): boolean =>
      this.#children.some(({ slot }) => (node as Element).slot === slot.name);
    const isContent = (node: Node): boolean =>
      node instanceof Element
        ? !isOurs(node) && node.localName !== "template"
        : node instanceof Text && node.data.trim() !== "";
    // For good: taking away its last cell must not bring up the whole notebook.
    this.#isBare &&= !id && ![...childNodes].some(isContent);
    if (!this.#isBare) return [];
    if (
      document.readyState === "loading" &&
      ![this.element, ...ancestors(this.element)].some((n) => n.nextSibling)
    ) {
      // The parser may be just about to add children.
      document.addEventListener("DOMContentLoaded", () => this.element.requestUpdate(), { once: true });
      return [];
    }
    const linked = typeof this.#source === "string" ? linkedCells(this.#source) : [];
    return linked.length > 0 ? linked : ["*"];
  }

  readonly #onError = (error: NotebookError): void => {
    if (error.code === "disposed") return;
    console.error(error);
    queueMicrotask(() => this.element.dispatchEvent(new NbErrorEvent(error)));
  };

  /** The compiler loads only for a template that has cells, or had. */
  #giveTemplates(notebook: LiveNotebook): Promise<void> | undefined {
    const scripts = this.#templates.take();
    if (scripts.length === 0 && !this.#templated.has(notebook)) return undefined;
    this.#templated.add(notebook);
    return notebook.edit((edits) => edits.setPage(scripts));
  }

  #create(definition: Definition): LiveNotebook {
    const notebook = new LiveNotebook(definition, {
      ...this.#libraryOptions,
      container: this.element,
      onError: this.#onError,
      onViewChange: (name, value, control) => this.#viewChanged(name, value, control),
    });
    // `ready` hands the notebook out, so it can be disposed from there too.
    notebook.disposal.addEventListener("abort", () => notebook === this.session.notebook && this.stop());
    return notebook;
  }

  async #prepare(notebook: LiveNotebook, { hosted }: Definition): Promise<void> {
    if (hosted) (await importPart("links", import("./links/hosted-links.js"))).redirectLinks(this, notebook);
    // No cell may draw a style before it can be scoped.
    await scopeStyles(this);
    await this.#giveTemplates(notebook);
    await whenStyled;
    // Whoever called `defineSource` hears of its failure.
    for (const define of this.edits.sources.values()) await define(notebook).catch(() => {});
  }

  #start(notebook: LiveNotebook): void {
    this.edits.defineIn(notebook);
    this.inputs.start(notebook);
    this.edits.redefineIn(notebook, this.#onError);
  }

  #statusChanging(): void {
    this.element.setAttribute("status", this.session.status);
    this.element.ariaBusy = this.session.status === "loading" ? "true" : null;
    if (this.session.notebook) return;
    styleContent(this.element);
    this.#problems.clear();
    this.#effects.reset();
  }

  #statusChanged(): void {
    const { notebook, error } = this.session;
    if (!notebook && !error) return;
    this.element.requestUpdate();
    this.sync();
    followFragment();
    checkMarkup(this.element, () => this.element.src && this.session.notebook?.isUsed === false);
    if (error && error === this.session.error) this.#problems.report(error, (send) => send());
    if (notebook && notebook === this.session.notebook) this.element.dispatchEvent(new NbLoadEvent());
  }

  #viewChanged(name: string, value: unknown, control: EventTarget): void {
    const create = (init?: EventInit): Event => new NbViewChangeEvent(name, value, init);
    const cell =
      control instanceof Node && [...ancestors(control)].find((node) => this.parts.has(node as NbCell));
    if (cell) (cell as NbCell).send(create);
    else this.element.dispatchEvent(create());
  }
}
