// `sandbox`: runs an element's notebook in a frame that has none of the page's rights.

import { BOOT, START, codeWith } from "nb-embed:frame-code";
import { isHosted } from "../../../formats/address.js";
import { BLANK, type NotebookSource } from "../../../formats/load.js";
import type { LibraryOptions } from "../../../library/options.js";
import { NotebookError, importChunk } from "../../../shared/error.js";
import { attributeFor } from "../../base/is-on.js";
import { NbErrorEvent, NbViewChangeEvent } from "../../events.js";
import type { Owner } from "../../owner/owner.js";
import type { SandboxedNotebook } from "../../owner/sandboxed.js";
import type { Load } from "../../owner/session.js";
import { crossing, received } from "../clone.js";
import type { Look, Outline, ToPage } from "../messages.js";
import type { Entry } from "../request.js";
import { Fetching } from "./fetching.js";
import { Frame } from "./frame.js";
import { followFonts, followLook, lookOf } from "./look.js";
import { RemoteNotebook } from "./notebook.js";

/** The sandbox that each element has now. */
const sandboxes = new WeakMap<Owner, Sandbox>();

/** `entry` is there if the source is an address. `restart` is for when the browser has emptied the frame. */
export function openSandbox(
  owner: Owner,
  source: NotebookSource,
  entry: Entry | undefined,
  load: Load,
  restart: () => void,
): Promise<SandboxedNotebook> {
  if (!entry && source !== BLANK) {
    const problem = "`module` cannot be used with `sandbox`, since importing a notebook runs it in the page";
    const advice = "Serve its folder, or what `nb-embed build --module` writes, and set `src` to that";
    throw new NotebookError("bad-input", `${problem}. ${advice}.`);
  }
  if (!sandboxes.has(owner))
    owner.addControllers({
      statusChanging: () => sandboxes.get(owner)?.endIfOvertaken(),
      hostUpdated: () => sandboxes.get(owner)?.update(restart),
    });
  return new Promise((resolve, reject) =>
    sandboxes.set(owner, new Sandbox(owner, entry, load, resolve, reject)),
  );
}

class Sandbox {
  readonly disposal = new AbortController();

  readonly #owner: Owner;
  readonly #load: Load;
  readonly #fetching: Fetching;
  readonly #frame: Frame;
  readonly #resolve: (notebook: SandboxedNotebook) => void;
  readonly #reject: (error: NotebookError) => void;
  #notebook: RemoteNotebook | undefined;
  #look: Look;
  #isLookDue = false;
  #settings = "";

  constructor(
    owner: Owner,
    entry: Entry | undefined,
    load: Load,
    resolve: (notebook: SandboxedNotebook) => void,
    reject: (error: NotebookError) => void,
  ) {
    [this.#owner, this.#load, this.#resolve, this.#reject] = [owner, load, resolve, reject];
    const [{ element }, { base }, { signal }] = [owner, load, this.disposal];
    this.#fetching = new Fetching(entry, base, signal);
    const options = this.#fetching.allow(element, element.api);
    const listener = {
      methods: this.#methods,
      report: () => this.#report(),
      broken: (error: NotebookError) => this.#fail(error),
    };
    this.#frame = new Frame(element, attributeFor(element.sandbox)!, listener, signal);
    this.#name();
    this.#look = lookOf(element);
    const src = entry && (isHosted(entry.src) ? entry.src : entry.url);
    this.#frame.start({
      boot: BOOT,
      code: START,
      src,
      api: element.api,
      base,
      options,
      look: this.#look,
      tokens: [...this.#frame.element.sandbox],
    });

    const lookAgain = (): void => {
      this.#isLookDue = true;
      if (this.#notebook) this.#frame.channel.schedule();
    };
    followLook(element, lookAgain, signal);
    // The cells' order may have changed.
    const observer = new MutationObserver(() => this.#notebook && this.#frame.channel.schedule());
    observer.observe(element, { childList: true, subtree: true });
    signal.addEventListener("abort", () => (observer.disconnect(), reject(signal.reason as NotebookError)));
  }

  readonly onError = (error: NotebookError): void => this.#owner.reportError(error);

  configure(options: LibraryOptions): void {
    try {
      this.#frame.channel.send("configure", this.#fetching.allow(options, this.#owner.element.api));
    } catch (error) {
      this.onError(error as NotebookError);
    }
  }

  endIfOvertaken(): void {
    const { notebook } = this.#owner.session;
    if (!this.#load.isCurrent() && (!notebook || notebook !== this.#notebook))
      this.disposal.abort(new NotebookError("disposed", "The notebook was stopped."));
  }

  update(restart: () => void): void {
    if (this.disposal.signal.aborted) return;
    if (this.#frame.isLost) return restart();
    this.#name();
    if (this.#notebook) this.#frame.channel.schedule();
  }

  #name(): void {
    const { title, ariaLabel } = this.#owner.element;
    this.#frame.element.title = title || ariaLabel || "Interactive notebook";
  }

  #fail(error: NotebookError): void {
    const { session } = this.#owner;
    this.#reject(error);
    // Once it has an outline, the load no longer waits for that promise.
    if (this.#notebook) session.fail(error);
  }

  #report(): void {
    const [{ element }, { channel }] = [this.#owner, this.#frame];
    if (!this.#notebook) return;
    this.#owner.sync();
    const { effects, showSource, words } = element;
    const settings = JSON.stringify({ effects, showSource, words });
    if (settings !== this.#settings)
      channel.send("settings", JSON.parse((this.#settings = settings)) as never);
    if (this.#isLookDue) {
      const look = lookOf(element);
      if (JSON.stringify(look) !== JSON.stringify(this.#look)) channel.send("look", (this.#look = look));
      this.#isLookDue = false;
      this.#name();
    }
    this.#notebook.cells.report();
  }

  #takeOutline(outline: Outline): void {
    const [{ channel }, isFirst] = [this.#frame, !this.#notebook];
    const notebook = (this.#notebook ??= new RemoteNotebook(channel, this));
    notebook.mirror.setOutline(outline);
    if (!isFirst) return this.#owner.cellsChanged();
    followFonts(
      () => this.#look,
      (rules) => channel.send("fonts", rules),
      this.disposal.signal,
    );
    this.#resolve(notebook);
  }

  /** Until there is an outline, the frame has nothing to say of cells. */
  get #methods(): ToPage {
    const { element } = this.#owner;
    const send = (id: number, create: (init?: EventInit) => Event): void => {
      const { host } = this.#notebook?.cells.get(id)?.cell ?? {};
      if (host) host.link.send(create);
      else element.dispatchEvent(create());
    };
    return {
      failed: (error) => this.#fail(received(error)),
      outline: (outline) => this.#takeOutline(outline),
      states: (...report) => {
        this.#notebook?.mirror.setStates(...report);
        this.#notebook?.changed();
      },
      shown: (id, state) => this.#notebook?.cells.get(id)?.hearState(state),
      height: (pixels) => this.#frame.setHeight(pixels),
      verdict: (id, error) => this.#notebook?.writes.hear(id, error),
      problem: (id, error) =>
        id
          ? this.#notebook?.cells.get(id)?.hearProblem(error)
          : send(0, () => new NbErrorEvent(received(error))),
      moved: (id, name, value) => {
        // A page may well use the name as a key of its own state.
        if (this.#notebook?.has(`viewof ${name}`))
          send(id, (init) => new NbViewChangeEvent(name, value, init));
      },
      parameter: (name, text) => {
        this.#notebook?.links.hear(name, text);
        this.#notebook?.changed();
      },
      download: async (id, what) => this.#notebook?.cells.download(id, what),
      fetch: (url) => this.#fetching.fetch(url),
      code: (name) => importChunk("the sandbox", codeWith(name)),
      compute: async (name, inputs) => {
        const value: unknown = await this.#notebook?.functions.get(name)?.(...(inputs as never[]));
        return crossing(
          value,
          `What "${name}" returns`,
          "Return data, or write the cell with defineSource",
          name,
        );
      },
    };
  }
}
