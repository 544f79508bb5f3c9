const isTemplate = (node: Node): node is HTMLTemplateElement => node instanceof HTMLTemplateElement;
const EVERYTHING = { childList: true, characterData: true, attributes: true, subtree: true };

/** The `<template>` children of an `<nb-notebook>`, which hold cells. */
export class Templates {
  readonly #host: HTMLElement;
  readonly #observer: MutationObserver;
  #all: HTMLTemplateElement[] | undefined;
  #hasChanged = false;

  constructor(host: HTMLElement, onChange: () => void) {
    this.#host = host;
    this.#observer = new MutationObserver((records) => this.#look(records) && onChange());
    this.#observer.observe(host, { childList: true });
  }

  get exist(): boolean {
    this.#look();
    return this.#all!.length > 0;
  }

  /** Whether there has been a change since `take`. */
  get hasChanged(): boolean {
    return this.#look();
  }

  /** The cells' elements. A framework puts them in the template itself, and the parser in its content. */
  take(): HTMLScriptElement[] {
    this.#look();
    this.#hasChanged = false;
    return this.#all!.flatMap((each) =>
      [each.content, each].flatMap((root) => [...root.querySelectorAll("script")]),
    );
  }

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
