import type { AnyNotebook, PageEdits } from "../owner/sandboxed.js";
import type { NotebookController, Owner } from "../owner/owner.js";

const isTemplate = (node: Node): node is HTMLTemplateElement => node instanceof HTMLTemplateElement;
const EVERYTHING = { childList: true, characterData: true, attributes: true, subtree: true };

/** The `<template>` children of an `<nb-notebook>`, which hold cells. */
export class TemplatesController implements NotebookController {
  readonly #owner: Owner;
  readonly #host: HTMLElement;
  readonly #observer: MutationObserver;
  /** The notebooks that have been given cells. */
  readonly #given = new WeakSet<AnyNotebook>();
  #all: HTMLTemplateElement[] | undefined;
  /** Since the cells were last given. */
  #hasChanged = false;

  constructor(owner: Owner) {
    this.#owner = owner;
    this.#host = owner.element;
    this.#observer = new MutationObserver((records) => this.#look(records) && owner.element.requestUpdate());
    this.#observer.observe(this.#host, { childList: true });
  }

  get exist(): boolean {
    this.#look();
    return this.#all!.length > 0;
  }

  catchUp(): void {
    if (this.#owner.session.notebook && this.#look()) this.#owner.element.requestUpdate();
  }

  hostUpdated(): void {
    const { session, reportError } = this.#owner;
    if (session.notebook && this.#look())
      this.prepare(session.notebook)?.then(() => this.#owner.cellsChanged(), reportError);
  }

  /** The compiler loads only for a template that has cells, or had. */
  prepare(notebook: AnyNotebook): Promise<void> | undefined {
    this.#look();
    this.#hasChanged = false;
    // A framework puts the cells in the template itself, and the parser in its content.
    const scripts = this.#all!.flatMap((each) =>
      [each.content, each].flatMap((root) => [...root.querySelectorAll("script")]),
    );
    if (scripts.length === 0 && !this.#given.has(notebook)) return undefined;
    this.#given.add(notebook);
    return notebook.edit((edits: PageEdits) => edits.setPage(scripts));
  }

  /** Returns whether there are changes to give. */
  #look(records = this.#observer.takeRecords()): boolean {
    const matters = ({ target, addedNodes, removedNodes }: MutationRecord): boolean =>
      target !== this.#host || [...addedNodes, ...removedNodes].some(isTemplate);
    if (this.#all && !records.some(matters)) return this.#hasChanged;
    this.#all = [...this.#host.children].filter(isTemplate);
    for (const each of this.#all)
      for (const root of [each.content, each]) this.#observer.observe(root, EVERYTHING);
    return (this.#hasChanged = true);
  }
}
