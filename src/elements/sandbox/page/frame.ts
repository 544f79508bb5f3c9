// The `<iframe>`, and the one channel to it.

import { NotebookError, messageOf } from "../../../shared/error.js";
import { Channel } from "../channel.js";
import type { Opening, ToFrame, ToPage } from "../messages.js";
import { checked } from "./checks.js";

/** It runs before anything else in the frame can. docs/sandbox.md has its hash, which pages put in their policies. */
export const BOOTSTRAP =
  'const{port1:p,port2:q}=new MessageChannel;p.onmessage=e=>import(URL.createObjectURL(new Blob([e.data.boot],{type:"text/javascript"}))).then(m=>m.default(p,e.data)).catch(e=>p.postMessage(""+e));parent.postMessage("nb-embed","*",[q])';

const TALLEST = 20_000;

/** How long after its `load` event a frame may take to say that its script has run, in milliseconds. */
const GRACE = 3000;

/** Batches that a frame may send unasked in a second, before it has to wait `PAUSE` milliseconds for each. */
const BURST = 120;
const PAUSE = 20;

/** A box that fits its content gives it what a cell would ask for. A page's rules for its other frames do not apply. */
const STYLE =
  "display:block;box-sizing:content-box;position:static;width:max(640px,75vw);min-width:100%;max-width:100%;" +
  "height:1px;min-height:0;margin:0;padding:0;border:0;background:none;color-scheme:inherit;aspect-ratio:auto";

export interface FrameListener {
  methods: ToPage;
  /** Called before each batch to the frame. */
  report(): void;
  /** The frame is of no more use. */
  broken(error: NotebookError): void;
}

export class Frame {
  readonly element = Object.assign(document.createElement("iframe"), { className: "nb-frame" });
  channel!: Channel<ToFrame>;

  readonly #listener: FrameListener;
  readonly #signal: AbortSignal;
  readonly #window: Window | null;
  #second = { start: 0, batches: 0 };
  #isCut = false;

  /** `tokens` is the value of `sandbox`. It is removed when the signal aborts. */
  constructor(host: HTMLElement, tokens: string, listener: FrameListener, signal: AbortSignal) {
    if (/(?:^|\s)allow-same-origin(?:\s|$)/i.test(tokens)) {
      const reason = "with it the notebook has all the rights of the page, and can take the sandbox away";
      const message = `sandbox="allow-same-origin" is refused: ${reason}. Leave that token out.`;
      throw new NotebookError("bad-input", message);
    }
    [this.#listener, this.#signal] = [listener, signal];
    const { element } = this;
    element.setAttribute("sandbox", `allow-scripts ${tokens.replace(/\ballow-scripts\b/g, "")}`.trim());
    element.style.cssText = STYLE;
    element.dataset.turboPermanent = "";
    try {
      element.srcdoc = `<!doctype html><title>Notebook</title><script>${BOOTSTRAP}</script>`;
    } catch (cause) {
      throw notStarted(messageOf(cause));
    }
    // Markup that a router has saved brings an empty frame back.
    for (const copy of host.querySelectorAll(":scope > .nb-frame")) copy.remove();
    const drawn = "nb-cell:not([as], [hidden])";
    host.insertBefore(
      element,
      [...host.children].find((each) => each.matches(drawn) || each.querySelector(drawn)) ?? null,
    );
    this.#window = element.contentWindow;
    signal.addEventListener("abort", () => element.remove());
  }

  /** A browser empties a frame that is moved, or taken out of the page. */
  get isLost(): boolean {
    return this.element.contentWindow !== this.#window;
  }

  start(opening: Opening): void {
    const signal = this.#signal;
    let [loads, hasGreeted] = [0, false];
    const onLoad = (): void => {
      if (this.isLost) return;
      const silent = (): unknown =>
        hasGreeted || this.isLost || this.#break(notStarted("its script did not run"));
      if (++loads === 1) setTimeout(silent, GRACE);
      else
        this.#break(
          new NotebookError("load", "The sandboxed notebook went to another page, and was stopped."),
        );
    };
    const onGreeting = ({ source, ports: [port] }: MessageEvent): void => {
      if (hasGreeted || source !== this.#window || !port) return;
      hasGreeted = true;
      this.channel = this.#channelOn(port);
      port.postMessage(opening);
    };
    this.element.addEventListener("load", onLoad, { signal });
    this.element.ownerDocument.defaultView!.addEventListener("message", onGreeting, { signal });
  }

  setHeight(pixels: number): void {
    const { element } = this;
    // A browser all but stops a frame that has no area.
    element.style.height = `${Math.min(Math.max(1, Math.ceil(pixels)), TALLEST)}px`;
    const isCut = element.clientHeight > 0 && element.clientHeight < pixels - 1;
    if (isCut === this.#isCut) return;
    this.channel.send("isCut", (this.#isCut = isCut));
    if (pixels > TALLEST)
      console.warn(`nb-embed: a sandboxed notebook is taller than ${TALLEST} px, so its frame scrolls.`);
  }

  #channelOn(port: MessagePort): Channel<ToFrame> {
    const channel: Channel<ToFrame> = new Channel(port, {
      run: (type, args) =>
        (this.#listener.methods[type as "code"] as (...args: unknown[]) => unknown)(...args),
      report: () => this.#listener.report(),
      isFree: () => channel.taken > 0,
    });
    channel.posted = 1;
    const refuse = (what: string): void =>
      this.#break(new NotebookError("load", `The sandboxed notebook sent ${what}, and was stopped.`));
    port.onmessageerror = () => refuse("a message that cannot be read");
    port.onmessage = ({ data }: MessageEvent<unknown>) => {
      if (channel.taken === 0 && typeof data === "string") return this.#break(notStarted(data.slice(0, 300)));
      if (channel.taken >= channel.posted) return refuse("messages out of turn");
      try {
        channel.take(checked(data));
      } catch (error) {
        return refuse(messageOf(error));
      }
      this.#allowNext();
    };
    this.#signal.addEventListener("abort", () => channel.close(this.#signal.reason as Error));
    return channel;
  }

  #allowNext(): void {
    const [{ channel }, now] = [this, performance.now()];
    const allow = (): unknown => channel.posted === channel.taken && channel.send("next");
    if (now - this.#second.start > 1000) this.#second = { start: now, batches: 0 };
    if (++this.#second.batches > BURST) setTimeout(allow, PAUSE);
    else allow();
  }

  #break(error: NotebookError): void {
    if (!this.#signal.aborted) this.#listener.broken(error);
  }
}

function notStarted(reason: string): NotebookError {
  const advice = "If the page has a content security policy, it needs the lines in docs/sandbox.md";
  return new NotebookError("load", `The sandbox did not start (${reason}). ${advice}.`);
}
