import { LiveNotebook } from "../../core/notebook.js";
import type { Definition } from "../../formats/definition.js";
import { BLANK, type NotebookSource, instantiate, loadDefinition } from "../../formats/load.js";
import type { LibraryOptions } from "../../library/options.js";
import { importChunk } from "../../shared/error.js";
import { Hydration } from "../base/hydration.js";
import { attributeFor, isOn } from "../base/is-on.js";
import type { NotebookController, Owner } from "../owner/owner.js";
import type { AnyNotebook } from "../owner/sandboxed.js";
import type { Load } from "../owner/session.js";
import { entryOf } from "../sandbox/request.js";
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
  /** The value of `sandbox` as an attribute, at the last update. */
  #sandbox: string | null = null;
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
    const [before, sandbox] = [this.#sandbox, (this.#sandbox = attributeFor(element.sandbox))];
    if (sandbox !== before && this.#phase === "started") this.restart();
    if (this.#isAway && !element.keepAlive && this.#phase !== "stopped") this.stop();
    const source = this.source ?? (this.#hasOwnCells() ? BLANK : undefined);
    const mayStart = this.#phase === "due" && element.isConnected && !this.#hydration.isAwaited;
    if (mayStart && source && this.#visibility.check()) {
      this.#phase = "started";
      void session.open(source, (load) => this.#create(source, load));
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

  async #create(source: NotebookSource, load: Load): Promise<AnyNotebook | undefined> {
    const { element, session } = this.#owner;
    const notebook = await (isOn(element.sandbox)
      ? this.#inSandbox(source, load)
      : this.#inPage(source, load));
    // `ready` hands the notebook out, so it can be disposed from there too.
    notebook?.disposal.addEventListener("abort", () => notebook === session.notebook && this.stop());
    return notebook;
  }

  async #inPage(source: NotebookSource, { base, isCurrent }: Load): Promise<LiveNotebook | undefined> {
    const { element, reportError } = this.#owner;
    const definition = await loadDefinition(source, element.api, base);
    const create = (given: Definition): LiveNotebook =>
      new LiveNotebook(given, {
        ...this.libraryOptions,
        container: element,
        onError: reportError,
        onViewChange: (name, value, control) => announceView(this.#owner, name, value, control),
      });
    return isCurrent() ? instantiate(definition, create) : undefined;
  }

  async #inSandbox(source: NotebookSource, load: Load): Promise<AnyNotebook | undefined> {
    // The notebook downloads beside the sandbox's code.
    const entry = entryOf(source, this.#owner.element.api, load.base);
    const { openSandbox } = await importChunk("sandbox", import("../sandbox/page/index.js"));
    return load.isCurrent() ? openSandbox(this.#owner, source, entry, load, () => this.restart()) : undefined;
  }
}
