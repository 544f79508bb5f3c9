import type { ReactiveController, ReactiveElement } from "@lit/reactive-element";
import type { Notebook } from "../../core/api.js";
import type { CellRef } from "../../core/cells/names.js";
import type { NotebookSource } from "../../formats/load.js";
import type { LibraryOptions } from "../../library/options.js";
import type { NotebookError } from "../../shared/error.js";
import { MarkupInputs } from "../base/markup-inputs.js";
import { Problems } from "../base/problems.js";
import { NbErrorEvent } from "../events.js";
import { Session, type SessionListener } from "./session.js";

/** What its controllers and the elements that it owns know of an `<nb-notebook>`. */
export interface NotebookElement extends ReactiveElement, Pick<Notebook, "settled">, LibraryOptions {
  src: string | null | undefined;
  module: NotebookSource | null | undefined;
  cells: string | readonly CellRef[] | null | undefined;
  api: string | undefined;
  loading: "eager" | "lazy" | undefined;
  effects: boolean;
  keepAlive: boolean;
  scopeStyles: boolean;
  sandbox: string | boolean | null | undefined;
  showSource: string | null | undefined;
  syncUrl: string | boolean | null | undefined;
  words: object | string | null | undefined;
  readonly isDeferred: boolean;
}

/** What a notebook knows of a cell, an input, a check or a graph. */
export interface Owned extends ReactiveElement {
  htmlFor: string | null | undefined;
  notebook: HTMLElement | null;
  readonly isParsed: boolean;
  readonly isDeferred: boolean;
  readonly link: OwnerLink;
  /** The cell that it shows. */
  readonly cellRef?: CellRef | undefined;
}

export interface OwnerLink {
  /** Looks for the owner again. */
  relink(): void;
  /** Performs the element's pending update now. */
  flush(): void;
  /** Sends an event. A notebook that it does not bubble through gets a copy that goes no further. */
  send(create: (init?: EventInit) => Event): void;
}

/** One concern of an `<nb-notebook>`. It follows both the element and the notebooks that the element runs. */
export interface NotebookController extends ReactiveController, SessionListener {
  /** Asks for an update if something has changed that an observer has yet to report. */
  catchUp?(): void;
}

export const owners = new WeakMap<Node, Owner>();

/** The links of elements in the page whose owner can come or go without their being moved. */
export const seekers = new Set<OwnerLink>();
let isSearchDue = false;

function ownersChanged(): void {
  if (isSearchDue) return;
  isSearchDue = true;
  queueMicrotask(() => {
    isSearchDue = false;
    for (const link of [...seekers]) link.relink();
  });
}

/** What an `<nb-notebook>` offers to its controllers and to the elements that belong to it. */
export class Owner implements NotebookController {
  readonly element: NotebookElement;
  readonly owned = new Set<Owned>();
  /** Those with changes that the notebook has not seen yet. */
  readonly stale = new Set<Owned>();
  readonly problems: Problems;
  readonly inputs: MarkupInputs;

  readonly #controllers: NotebookController[] = [];
  readonly session = new Session(this.#controllers);
  readonly #flush: () => void;

  /** `flush` performs the element's pending update now. */
  constructor(element: NotebookElement, flush: () => void) {
    this.element = element;
    this.#flush = flush;
    this.problems = new Problems(element, (error) => element.dispatchEvent(new NbErrorEvent(error)));
    this.inputs = new MarkupInputs(
      element,
      this.problems,
      () => this.session.notebook,
      () => {
        if (this.session.status === "idle") element.requestUpdate();
        queueMicrotask(() => this.sync());
      },
    );
    owners.set(element, this);
    // An id or a child decides whether the tag is bare, and an id is how distant elements find it.
    new MutationObserver((records) => {
      if (records.some(({ type }) => type === "attributes")) ownersChanged();
      element.requestUpdate();
    }).observe(element, { childList: true, attributeFilter: ["id"] });
    this.addControllers(this);
  }

  /** Each step of the element or of a load reaches them in this order. */
  addControllers(...controllers: NotebookController[]): void {
    this.#controllers.push(...controllers);
    for (const controller of controllers) this.element.addController(controller);
  }

  hostConnected(): void {
    ownersChanged();
    // Elements that left while the notebook was kept alive are let go now.
    queueMicrotask(() => this.owned.forEach((each) => each.isConnected || each.link.relink()));
  }

  hostDisconnected(): void {
    queueMicrotask(ownersChanged);
  }

  hostUpdated(): void {
    this.problems.child.removeCopies();
  }

  loaded(): void {
    this.element.requestUpdate();
    this.sync();
  }

  /** Applies every change made so far. */
  sync(): void {
    if (this.element.isDeferred) return;
    for (const controller of this.#controllers) controller.catchUp?.();
    this.#flush();
    for (const each of this.stale) each.link.flush();
    this.inputs.apply();
    if (this.element.isUpdatePending) this.#flush();
  }

  /** Call when the notebook has gained or lost a cell, which an input may have been waiting for. */
  cellsChanged(): void {
    this.inputs.retry();
    this.element.requestUpdate();
  }

  /** For a failure of what a script asked for, which has no place in the page. */
  readonly reportError = (error: NotebookError): void => {
    if (error.code === "disposed") return;
    console.error(error);
    queueMicrotask(() => this.element.dispatchEvent(new NbErrorEvent(error)));
  };
}
