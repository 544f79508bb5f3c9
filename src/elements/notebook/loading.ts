import { LiveNotebook } from "../../core/notebook.js";
import type { Definition } from "../../formats/definition.js";
import { BLANK, type NotebookSource } from "../../formats/load.js";
import type { LibraryOptions } from "../../library/options.js";
import { Hydration } from "../base/hydration.js";
import type { NotebookController, Owner } from "../owner/owner.js";
import { announceView } from "./status.js";
import { Visibility } from "./visibility.js";

/** Decides when an `<nb-notebook>` runs its notebook, and from which source. */
export class LoadingController implements NotebookController {
  source: NotebookSource | undefined;

  readonly #owner: Owner;
  readonly #hasOwnCells: () => boolean;
  readonly #hydration: Hydration;
  readonly #visibility: Visibility;
  /** Which of `src` and `module` was set last, until the next update. */
  #newest: "src" | "module" | undefined;
  /** It was in the page, and has not come back. */
  #isAway = false;
  /** `due`: it should load as soon as it may. `stopped`: it should not, until something makes it due. */
  #phase: "due" | "started" | "stopped" = "due";

  /** `hasOwnCells` says whether the page has given cells, which need no source. */
  constructor(owner: Owner, hasOwnCells: () => boolean) {
    const { element, inputs } = (this.#owner = owner);
    this.#hasOwnCells = hasOwnCells;
    this.#visibility = new Visibility(owner);
    this.#hydration = new Hydration(
      element,
      () => ({ module: element.module, ...this.libraryOptions, inputs: inputs.given, words: element.words }),
      () => element.requestUpdate(),
    );
    element.addEventListener("nb-error", () => (owner.session.failedAt = Date.now()), true);
  }

  get libraryOptions(): LibraryOptions {
    const { files, libraries, builtins, cdn } = this.#owner.element;
    return { files, libraries, builtins, cdn };
  }

  hostConnected(): void {
    if (this.#phase === "stopped" && this.#isAway) this.restart();
    this.#presenceChanged();
  }

  hostDisconnected(): void {
    // A move is a removal and then an insertion, and must not stop anything.
    queueMicrotask(() => this.#presenceChanged());
  }

  hostUpdated(): void {
    const { element, session } = this.#owner;
    if (this.#newest) this.#choose(element[this.#newest] || element.module || element.src || undefined);
    if (this.#isAway && !element.keepAlive && this.#phase !== "stopped") this.stop();
    const source = this.source ?? (this.#hasOwnCells() ? BLANK : undefined);
    const mayStart = this.#phase === "due" && element.isConnected && !this.#hydration.isAwaited;
    if (mayStart && source && this.#visibility.check()) {
      this.#phase = "started";
      void session.open(source, element.api, (definition) => this.#create(definition));
    }
    if (session.notebook) session.notebook.paused = this.#isAway;
  }

  sourceSet(property: "src" | "module"): void {
    this.#newest = property;
  }

  restart(): void {
    this.#phase = "due";
    this.#owner.session.wait();
    this.#owner.element.requestUpdate();
  }

  stop(): void {
    this.#phase = "stopped";
    this.#visibility.reset();
    this.#owner.session.close();
  }

  #choose(source: NotebookSource | undefined): void {
    this.#newest = undefined;
    if (source === this.source && this.#phase !== "stopped" && this.#owner.session.status !== "error") return;
    this.source = source;
    this.restart();
  }

  #presenceChanged(): void {
    const { element } = this.#owner;
    this.#isAway = !element.isConnected;
    element.requestUpdate();
    if (this.#isAway) this.#owner.sync();
  }

  #create(definition: Definition): LiveNotebook {
    const { element, session, reportError } = this.#owner;
    const notebook = new LiveNotebook(definition, {
      ...this.libraryOptions,
      container: element,
      onError: reportError,
      onViewChange: (name, value, control) => announceView(this.#owner, name, value, control),
    });
    // `ready` hands the notebook out, so it can be disposed from there too.
    notebook.disposal.addEventListener("abort", () => notebook === session.notebook && this.stop());
    return notebook;
  }
}
