// An `<nb-cell>` of a sandboxed notebook. It has a twin in the frame, which draws the cell or sends its value.

import { css } from "@lit/reactive-element";
import type { CellListener, CellState } from "../../../core/index.js";
import { PENDING } from "../../../core/runtime/engine.js";
import { NotebookError, importChunk } from "../../../shared/error.js";
import { nextSerial } from "../../../shared/serial.js";
import { ancestors } from "../../base/ancestors.js";
import { isOn } from "../../base/is-on.js";
import { languageOf } from "../../base/language.js";
import type { ShownCell } from "../../cell/figure/shown-cell.js";
import { NbErrorEvent } from "../../events.js";
import type { FramedCell } from "../../owner/sandboxed.js";
import type { Channel } from "../channel.js";
import { type SentError, crossing, received } from "../clone.js";
import type { SentState, ToFrame, Twin } from "../messages.js";
import { type Known, type Mirror, knownOf } from "./mirror.js";

/** It keeps its placeholder until the frame has drawn, and then only what the page itself says of a failure. */
const WAITING = css`
  :host(:not([hidden])) {
    display: contents !important;
  }
  :host > div {
    display: none;
  }
`;
const DRAWN = css`
  slot:not([name]) {
    display: none;
  }
`;

export class PageCell implements FramedCell {
  readonly id = nextSerial();
  readonly cell: ShownCell;
  isDrawn = false;

  readonly #channel: Channel<ToFrame>;
  readonly #mirror: Mirror;
  readonly #listener: CellListener;
  readonly #onStop: () => void;
  readonly #observer: MutationObserver;
  readonly #controller = { hostUpdated: (): void => this.#follow() };
  #known: Known = { peeked: PENDING, watched: PENDING };
  #told: CellState | undefined;
  /** The twin as it was last sent, and its `inputs`. */
  #sent: [string, unknown] | undefined;
  /** Why it can be drawn neither here nor in the frame. */
  #refusal: CellState | undefined;
  #withdraw: (() => void) | undefined;
  #hasDrawn = false;

  constructor(
    cell: ShownCell,
    listener: CellListener,
    channel: Channel<ToFrame>,
    mirror: Mirror,
    onStop: () => void,
  ) {
    [this.cell, this.#listener, this.#channel, this.#mirror, this.#onStop] = [
      cell,
      listener,
      channel,
      mirror,
      onStop,
    ];
    this.#observer = new MutationObserver(() => this.#follow());
    this.#observer.observe(cell.host, { attributeFilter: ["hidden", "lang"], childList: true });
    cell.host.addController(this.#controller);
  }

  start(): void {
    this.#follow();
  }

  peek(): CellState {
    if (this.#refusal) return this.#refusal;
    if (this.#mirror.isOutdated(this.#ref)) return PENDING;
    return this.isDrawn ? this.#known.peeked : this.#known.watched;
  }

  stop(): void {
    this.#observer.disconnect();
    this.cell.host.removeController(this.#controller);
    this.isDrawn = false;
    this.#style();
    this.#channel.send("end", this.id);
    this.#onStop();
  }

  data(from: string | undefined): Promise<unknown> {
    return this.#channel.ask("data", this.id, from);
  }

  async picture(format: "png" | "svg"): Promise<Blob> {
    const { pictureFrom } = await importChunk("pictures", import("./pictures.js"));
    return pictureFrom(this.cell.host, format, (backdrop) =>
      this.#channel.ask("picture", this.id, format, backdrop),
    );
  }

  /** Sends the twin if it has changed. */
  report(): void {
    const [twin, { inputs }] = [this.#twin(), this.cell];
    const text = JSON.stringify(twin);
    if (text === this.#sent?.[0] && inputs.given === this.#sent[1]) return;
    this.#sent = [text, inputs.given];
    this.#withdraw?.();
    try {
      twin.inputs = crossing(inputs.given, "This cell's `inputs`", "Give data");
    } catch (error) {
      this.#withdraw = this.cell.problems.report(error as NotebookError);
    }
    this.#channel.send("twin", this.id, twin);
  }

  hearState(state: SentState): void {
    this.#known = knownOf(state, this.#ref);
    if (state.value && !this.cell.inputs.isUsed && !this.cell.host.fit)
      this.#mirror.offer(this.#ref, state.value[0]);
    this.#hasDrawn ||= state.status !== "pending" && state.status !== "idle";
    this.#tell();
  }

  /** The twin shows its own, if it is seen. */
  hearProblem(sent: SentError): void {
    const error = received(sent);
    if (this.isDrawn) return this.cell.host.link.send((init) => new NbErrorEvent(error, init));
    this.#withdraw?.();
    this.#withdraw = this.cell.problems.report(error);
  }

  get #ref(): string | number {
    return this.cell.host.cellRef!;
  }

  #follow(): void {
    const { host } = this.cell;
    const isPages = Boolean(host.as || host.inspector);
    const isInside = [...ancestors(host)].includes(host.link.owner?.element as Node);
    this.isDrawn = !isPages && (isInside || Boolean(host.hidden));
    if (isPages || this.isDrawn) this.#refusal = undefined;
    else this.#refusal ??= { status: "rejected", error: outside(this.#ref) };
    this.#channel.schedule();
    this.#tell();
  }

  #tell(): void {
    const { peeked, watched } = this.#known;
    // A node stays in the frame, and its event has no value.
    const drawn = peeked === watched ? peeked : withoutValue(peeked);
    const state = this.#refusal ?? (this.isDrawn ? drawn : watched);
    this.#style();
    if (state !== this.#told) this.#listener((this.#told = state));
  }

  #style(): void {
    const root = this.cell.host.shadowRoot!;
    const ours = [WAITING.styleSheet!, DRAWN.styleSheet!];
    const wanted = ours.slice(0, this.isDrawn ? 1 + Number(this.#hasDrawn) : 0);
    if (ours.every((sheet) => wanted.includes(sheet) === root.adoptedStyleSheets.includes(sheet))) return;
    root.adoptedStyleSheets = [
      ...root.adoptedStyleSheets.filter((sheet) => !ours.includes(sheet)),
      ...wanted,
    ];
  }

  #twin(): Twin {
    const [{ host }, { isDrawn }] = [this.cell, this];
    const given: Record<string, unknown> = {
      // One that is refused does not run.
      [typeof this.#ref === "number" ? "index" : "name"]: !this.#refusal && this.#ref,
      fit: host.fit,
      hidden: host.hidden || !isDrawn,
      ...(isDrawn && {
        alt: host.alt,
        actions: host.actions,
        "show-source": host.showSource,
        lang: languageOf(host),
      }),
    };
    for (const { name, value } of host.attributes) if (name.startsWith("input-")) given[name] = value;
    const attributes = Object.entries(given)
      .filter(([, value]) => isOn(value))
      .map(([name, value]) => [name, value === true ? "" : String(value)] as const);
    const hasOwnError = Boolean(host.querySelector(":scope > [slot=error]"));
    return { attributes: Object.fromEntries(attributes), isDrawn, hasOwnError };
  }
}

const valueless = new WeakMap<CellState, CellState>();

/** The same object for the same state. */
function withoutValue(state: CellState): CellState {
  if (!valueless.has(state)) valueless.set(state, { status: "fulfilled", value: undefined });
  return valueless.get(state)!;
}

function outside(ref: string | number): NotebookError {
  const advice =
    'Put this <nb-cell> inside its <nb-notebook>, or show its value with as="text" or as="table"';
  return new NotebookError(
    "bad-input",
    `A sandboxed notebook draws only in its own frame, so "${ref}" cannot be drawn here. ${advice}.`,
    {
      cell: String(ref),
    },
  );
}
