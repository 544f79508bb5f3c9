// Keeps a notebook's inputs and the page's query string in step.

import { LiveNotebook } from "../../../core/notebook.js";
import type { AnyNotebook, Synced } from "../../owner/sandboxed.js";
import { isViewName, stemOf } from "../../../shared/cell-names.js";
import type { NotebookError } from "../../../shared/error.js";
import { elementById } from "../../base/ancestors.js";
import { isOn } from "../../base/is-on.js";
import type { Owned, Owner } from "../../owner/owner.js";
import { readParameter, writeSoon } from "./query.js";
import { SyncedInput } from "./synced-input.js";
import { isSecret } from "./text.js";

export class UrlSync {
  readonly #owner: Owner;
  #notebook: AnyNotebook | undefined;
  #inputs = new Map<string, Synced>();
  /** The listed names that the notebook lacks, each with the way to withdraw its error. */
  readonly #unknown = new Map<string, () => void>();

  constructor(owner: Owner) {
    this.#owner = owner;
    owner.element.addEventListener("nb-view-change", () => writeSoon(this.#changes));
  }

  /** Call when the element, its notebook or the cells that it shows have changed. */
  update(): void {
    const { element, session } = this.#owner;
    const { notebook } = session;
    if (notebook !== this.#notebook) this.#attach(notebook);
    if (!notebook) return;
    const listed = typeof element.syncUrl === "string" ? element.syncUrl.match(/[^\s,]+/g) : null;
    const names = isOn(element.syncUrl) ? this.#known(notebook, listed ?? this.#shownViews(notebook)) : [];
    const inputOf = (name: string): Synced => {
      const [key, before] = [element.id ? `${element.id}.${name}` : name, this.#inputs.get(name)];
      const isFedSecret = (): boolean => this.#isFedSecret(name);
      if (before?.key === key) return before;
      return notebook instanceof LiveNotebook
        ? new SyncedInput(notebook, name, key, isFedSecret, () => readParameter(key))
        : notebook.sync(name, key, isFedSecret);
    };
    this.#inputs = new Map(names.map((name) => [name, inputOf(name)]));
  }

  #attach(notebook: AnyNotebook | undefined): void {
    this.#notebook = notebook;
    this.#inputs.clear();
    this.#unknown.clear();
    if (!notebook) return;
    const follow = (): void => {
      // One that is kept alive out of the page has no part in its address.
      if (this.#owner.element.isConnected) for (const input of this.#inputs.values()) input.follow();
    };
    window.addEventListener("popstate", follow, { signal: notebook.disposal });
    notebook.changeListeners.add(() => this.#inputs.size > 0 && writeSoon(this.#changes));
    void notebook.settled().then(
      () => this.#hintIfIdle(),
      () => {},
    );
  }

  /** If any has changed, all, since a router may have dropped them. */
  readonly #changes = (): Map<string, string | undefined> => {
    const inputs = this.#owner.element.isConnected ? [...this.#inputs.values()] : [];
    const now = inputs.map((input) => (input.noteDefault(), { key: input.key, ...input.read() }));
    return new Map(now.some(({ isNew }) => isNew) ? now.map(({ key, text }) => [key, text]) : []);
  };

  /** A source cell shows the views that it declares. */
  #shownViews(notebook: AnyNotebook): string[] {
    const isSeen = (each: Owned & { as?: unknown }): boolean =>
      each.cellRef !== undefined && !each.hidden && !each.as;
    const shown = new Set(
      [...this.#owner.owned].filter(isSeen).map(({ cellRef }) => notebook.cellOf(cellRef!)),
    );
    return notebook
      .graph()
      .flatMap(({ name, index }) =>
        isViewName(name) && shown.has(notebook.cellOf(index)) ? stemOf(name!) : [],
      );
  }

  #known(notebook: AnyNotebook, spellings: string[]): string[] {
    const errors = new Map<string, NotebookError>();
    const names = spellings.flatMap((spelling) => {
      try {
        const name = notebook.matchInput(spelling);
        if (notebook.has(name) || notebook.isOverridden(name)) return name;
        throw notebook.unknownCell(spelling, "For sync-url, the notebook");
      } catch (error) {
        errors.set(spelling, error as NotebookError);
        return [];
      }
    });
    for (const [spelling, withdraw] of this.#unknown)
      if (!errors.has(spelling) && this.#unknown.delete(spelling)) withdraw();
    for (const [spelling, error] of errors)
      if (!this.#unknown.has(spelling)) this.#unknown.set(spelling, this.#owner.problems.report(error));
    return names;
  }

  #isFedSecret(name: string): boolean {
    return [...this.#owner.owned].some((each: Owned & { name?: unknown; from?: string }) =>
      Boolean(each.name === name && each.from && isSecret(elementById(each, each.from))),
    );
  }

  #hintIfIdle(): void {
    const { element, owned } = this.#owner;
    if (isOn(element.syncUrl) && owned.size > 0 && this.#inputs.size + this.#unknown.size === 0)
      console.info(
        'nb-embed: sync-url finds no view among the shown cells. List the inputs, as in sync-url="year region".',
      );
  }
}
