import { type CSSResultGroup, css } from "@lit/reactive-element";
import type { CellState } from "../../core/index.js";
import { type NotebookError, importChunk } from "../../shared/error.js";
import { NbErrorEvent } from "../events.js";
import { OwnedElement } from "../owner/owned-element.js";
import { hostStyles } from "../styles/defaults.js";
import type { CheckStatus, Judge } from "./judge.js";

export type { CheckStatus };

let judging: { Judge: typeof Judge } | undefined;

/**
 * Tells a learner whether a cell is there, runs, and has the expected value. With neither `expect` nor `test`, any
 * value is right.
 *
 * @tagname nb-check
 * @attr {"missing" | "pending" | "error" | "wrong" | "right"} status - Set by the element.
 * @slot missing - Seen while the notebook has no such cell, or its field is empty.
 * @slot pending - Seen while the cell computes.
 * @slot error - Seen when the cell fails.
 * @slot wrong - Seen when its value is not the expected one.
 * @slot right - Seen when it is.
 * @fires {NbErrorEvent} nb-error - The check's own `expect` or `tolerance` cannot be read.
 * @cssprop [--nb-check-color] - The accent, which by default follows the status.
 */
export class NbCheck extends OwnedElement {
  static override properties = {
    name: { reflect: true },
    expect: { converter: (text: string | null): unknown => text ?? undefined },
    tolerance: { reflect: true },
    test: { attribute: false },
  };

  static override styles: CSSResultGroup = [
    hostStyles,
    css`
      :host {
        margin-block: var(--nb-gap, 0.5rem);
        padding: 0.4em 0.75em;
        border-inline-start: 3px solid var(--nb-check-color, var(--nb-accent, #8888));
        background: color-mix(in srgb, var(--nb-check-color, var(--nb-accent, #888)) 10%, transparent);
      }
      :host([status="right"]) {
        --nb-accent: #12945a;
      }
      :host(:is([status="wrong"], [status="error"])) {
        --nb-accent: #d98a1f;
      }
    `,
  ];

  /** The cell to check. */
  declare name: string | null | undefined;

  /** The expected value, compared by its contents. The attribute is JSON where it parses, else text. */
  declare expect: unknown;

  /** How far a number, at any depth, may be from the expected one. */
  declare tolerance: number | string | null | undefined;

  /** Judges the value in place of `expect`. It may be async. If it throws, the value is wrong. */
  declare test: ((value: never) => unknown) | null | undefined;

  readonly #slot = document.createElement("slot");
  #status: CheckStatus = "pending";
  #judge: Judge | undefined;
  #stop: (() => void) | undefined;

  /** The verdict on the cell as it is now. */
  get status(): CheckStatus {
    this.owner?.sync();
    return this.#status;
  }

  protected override createRenderRoot(): HTMLElement | DocumentFragment {
    const root = super.createRenderRoot();
    root.appendChild(Object.assign(document.createElement("div"), { role: "status" })).append(this.#slot);
    return root;
  }

  protected override updated(): void {
    const [previous, { owner, name }] = [this.#stop, this];
    if (judging) this.#judge ??= new judging.Judge(this, (status, text) => this.#show(status, text));
    else this.#loadJudge();
    const judge = (state: CellState): void => this.#judge?.judge(state);
    this.#stop = name ? owner?.session.watch(name, judge) : undefined;
    previous?.();
    if (!this.#stop) judge({ status: "pending" });
  }

  #loadJudge(): void {
    this.#show("pending", "");
    const loaded = importChunk("<nb-check>", import("./judge.js")).then(
      (chunk) => {
        judging = chunk;
        this.requestUpdate();
        this.performUpdate();
      },
      (error: NotebookError) => {
        this.#show("error", error.message);
        this.link.send((init) => new NbErrorEvent(error, init));
      },
    );
    this.owner?.session.waitFor(loaded);
  }

  #show(status: CheckStatus, text: string): void {
    this.setAttribute("status", (this.#status = status));
    // Busy, so that a screen reader says the verdict and not each step towards it.
    this.#slot.parentElement!.ariaBusy = status === "pending" ? "true" : null;
    this.#slot.name = status;
    if (this.#slot.textContent !== text) this.#slot.textContent = text;
  }
}
