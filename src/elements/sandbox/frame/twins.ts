// The frame's `<nb-cell>`s, one for each of the page's.

import type { CellState } from "../../../core/index.js";
import { NotebookError, importChunk } from "../../../shared/error.js";
import type { NbCell } from "../../cell/nb-cell.js";
import type { Channel } from "../channel.js";
import { sendable } from "../clone.js";
import type { ToPage, Twin } from "../messages.js";
import { sentState, valueCrossing } from "./reports.js";

/** The most that goes to the page for the `value` and the events of a cell that the frame draws, in bytes. */
const MODEST = 2 ** 16;

const UNSEEN = (): object => ({});

interface Entry {
  element: NbCell;
  twin?: Twin;
  state?: CellState;
  /** The state that the page has. */
  sent?: CellState | undefined;
}

export class Twins {
  readonly #parent: HTMLElement;
  readonly #channel: Channel<ToPage>;
  readonly #all = new Map<number, Entry>();

  constructor(parent: HTMLElement, channel: Channel<ToPage>) {
    [this.#parent, this.#channel] = [parent, channel];
  }

  /** 0, unless the element is a twin. */
  idOf(element: EventTarget | null): number {
    return [...this.#all].find(([, entry]) => entry.element === element)?.[0] ?? 0;
  }

  set(id: number, twin: Twin): void {
    const entry = this.#all.get(id) ?? this.#create(id);
    const [{ element, twin: before }, { attributes, inputs, isDrawn, hasOwnError }] = [entry, twin];
    entry.twin = twin;
    if (isDrawn !== before?.isDrawn) entry.sent = undefined;
    element.inspector = isDrawn ? undefined : UNSEEN;
    if (inputs !== undefined || before?.inputs !== undefined) element.inputs = inputs as object;
    for (const name in before?.attributes)
      if (!Object.hasOwn(attributes, name)) element.removeAttribute(name);
    for (const [name, value] of Object.entries(attributes))
      if (element.getAttribute(name) !== value) element.setAttribute(name, value);
    // The page shows its own message.
    element.querySelector(":scope > [slot=error]")?.remove();
    if (hasOwnError) element.append(Object.assign(document.createElement("span"), { slot: "error" }));
    if (!before) this.#parent.append(element);
  }

  remove(id: number): void {
    this.#all.get(id)?.element.remove();
    this.#all.delete(id);
  }

  order(ids: number[]): void {
    let next = this.#parent.firstChild;
    for (const { element } of ids.flatMap((id) => this.#all.get(id) ?? [])) {
      while (next && next !== element && !this.#all.get(this.idOf(next))?.twin?.isDrawn)
        next = next.nextSibling;
      // Moving one that is in place would take the focus from its control.
      if (element === next) next = element.nextSibling;
      else this.#parent.insertBefore(element, next);
    }
  }

  report(): void {
    for (const [id, entry] of this.#all) {
      const { element, twin, state, sent } = entry;
      if (!state || state === sent) continue;
      entry.sent = state;
      this.#channel.send("shown", id, sentState(state, element.cellRef!, !twin!.isDrawn, MODEST));
    }
  }

  async data(id: number, from: string | undefined): Promise<unknown> {
    const { valueFor } = await importChunk("export", import("../../cell/figure/export.js"));
    const element = this.#elementOf(id);
    return valueCrossing(await valueFor(element.showing, from), from ?? element.cellRef!);
  }

  /** The frame itself is transparent, and light text would be lost without the page's colour behind it. */
  async picture(id: number, format: "png" | "svg", backdrop = ""): Promise<Blob> {
    document.documentElement.style.background = backdrop;
    try {
      return await this.#elementOf(id).export(format);
    } finally {
      document.documentElement.style.background = "";
    }
  }

  #elementOf(id: number): NbCell {
    const element = this.#all.get(id)?.element;
    if (!element) throw new NotebookError("disposed", "The <nb-cell> left the page before it was exported.");
    return element;
  }

  #create(id: number): Entry {
    const element = document.createElement("nb-cell");
    const entry: Entry = { element };
    element.showing.onShown = (state, displayed) => {
      // As `as` takes it for a cell that has no name.
      const isOfDisplay =
        !entry.twin!.isDrawn && !element.name && state.status === "fulfilled" && displayed?.length;
      entry.state = isOfDisplay ? { status: "fulfilled", value: displayed.at(-1) } : state;
      this.#channel.schedule();
    };
    element.showing.save = (what) => this.#channel.ask("download", id, what);
    element.addEventListener("nb-error", (event) => {
      const { error } = event;
      const isOfState = error === entry.state?.error || entry.state?.status === "missing";
      if (!isOfState) this.#channel.send("problem", id, sendable(error));
    });
    this.#all.set(id, entry);
    return entry;
  }
}
