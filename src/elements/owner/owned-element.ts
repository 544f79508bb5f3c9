import type { PropertyDeclarations, ReactiveElement } from "@lit/reactive-element";
import { DeferrableElement } from "../base/deferrable.js";
import { checkMarkup, seemsOpen } from "../slips/controller.js";
import type { MarkupInputs } from "../base/markup-inputs.js";
import type { NbNotebook } from "../notebook/nb-notebook.js";
import type { Session } from "./session.js";

/** What an `<nb-notebook>` offers to the elements that belong to it. */
export interface Owner {
  readonly element: NbNotebook;
  readonly session: Session;
  readonly inputs: MarkupInputs;
  readonly parts: Set<NotebookPart>;
  /** The parts with changes that the notebook has not seen yet. */
  readonly stale: Set<NotebookPart>;
  /** A part came or went, or chose another cell. */
  partsChanged(): void;
  /** Applies every change made so far. */
  sync(): void;
}

export const owners = new WeakMap<Node, Owner>();

/** Parts in the page whose owner can come or go without their being moved. */
const seekers = new Set<NotebookPart>();
let searching = false;

/** Call when a notebook enters or leaves the page or changes its id. */
export function ownersChanged(): void {
  if (searching) return;
  searching = true;
  queueMicrotask(() => {
    searching = false;
    for (const part of [...seekers]) part.relink();
  });
}

/** An element that belongs to the `<nb-notebook>` around it, or to the one that `for` names. */
export abstract class NotebookPart extends DeferrableElement {
  static override properties: PropertyDeclarations = {
    htmlFor: { attribute: "for", reflect: true },
    notebook: { attribute: false, noAccessor: true },
  };

  /**
   * The id of the notebook, when this element is not inside it. Either may arrive first.
   * @attr for
   */
  declare htmlFor: string | null | undefined;

  /**
   * Whether it comes from HTML. One that a script creates has no attributes yet.
   * @internal
   */
  readonly isParsed = this.hasAttributes();

  #owner: Owner | undefined;
  #given: NbNotebook | null | undefined;

  /** The `<nb-notebook>` that this element belongs to. Set it to choose one that has no id. */
  get notebook(): NbNotebook | null {
    return this.#owner?.element ?? this.#given ?? null;
  }

  set notebook(notebook: NbNotebook | null | undefined) {
    this.#given = notebook;
    this.requestUpdate();
  }

  /** @internal */
  get owner(): Owner | undefined {
    return this.#owner;
  }

  protected override entered(): void {
    this.relink();
    checkMarkup(
      this,
      () =>
        !this.#owner || (this.isParsed && (seemsOpen(this) || this.matches("nb-cell:not([name],[index])"))),
    );
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    // A move is a removal and then an insertion, and must not stop anything.
    queueMicrotask(() => this.relink());
  }

  /** @internal */
  override requestUpdate(...args: Parameters<ReactiveElement["requestUpdate"]>): void {
    super.requestUpdate(...args);
    // The base constructor calls this before our fields exist.
    if (#owner in this) this.#owner?.stale.add(this);
  }

  /** @internal */
  relink(): void {
    if (this.isDeferred) return;
    const previous = this.#owner;
    const isParked = previous?.element.keepAlive && !previous.element.isConnected;
    const owner = (this.isConnected ? this.#findOwner() : undefined) ?? (isParked ? previous : undefined);
    if (this.isConnected && (this.htmlFor || !owner)) seekers.add(this);
    else seekers.delete(this);
    if (owner === previous) return;

    previous?.parts.delete(this);
    previous?.stale.delete(this);
    previous?.partsChanged();
    this.#owner = owner;
    owner?.parts.add(this);
    this.ownerChanged?.(previous);
    this.requestUpdate();
    if (!owner && !this.isConnected) this.flush();
  }

  /** @internal */
  flush(): void {
    if (this.#owner?.stale.delete(this) ?? true) this.performUpdate();
  }

  protected ownerChanged?(previous: Owner | undefined): void;

  protected override willUpdate(): void {
    this.relink();
    this.#owner?.stale.delete(this);
  }

  /**
   * Whether what bubbles from here reaches the notebook.
   * @internal
   */
  get isInsideOwner(): boolean {
    return !(this.htmlFor || this.#given) || [...ancestors(this)].includes(this.#owner?.element as Node);
  }

  /**
   * Sends an event. A notebook that it does not bubble through gets a copy that goes no further.
   * @internal
   */
  send(create: (init?: EventInit) => Event): void {
    const outside = !this.isInsideOwner && this.#owner;
    this.dispatchEvent(create());
    if (outside) outside.element.dispatchEvent(create({}));
  }

  #findOwner(): Owner | undefined {
    if (this.#given) return owners.get(this.#given);
    const isNotebook = (node: Node): boolean => owners.has(node) || node.nodeName === "NB-NOTEBOOK";
    const element = this.htmlFor ? elementById(this, this.htmlFor) : [...ancestors(this)].find(isNotebook);
    return element ? owners.get(element) : undefined;
  }
}

/** Looks in the node's own tree, and then in those around it. */
export function elementById(start: Node, id: string): Element | null {
  for (const node of ancestors(start)) {
    const found = (node as Partial<Document>).getElementById?.(id);
    if (found) return found;
  }
  return null;
}

/** Outwards from a node, through shadow roots. */
export function* ancestors(start: Node): Generator<Node> {
  for (let node: Node | null = start; (node = node instanceof ShadowRoot ? node.host : node.parentNode);)
    yield node;
}
