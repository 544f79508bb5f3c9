import { css } from "@lit/reactive-element";
import type { CellState } from "../core/index.js";
import { equal } from "../data/equal.js";
import { NotebookError } from "../data/error.js";
import { parseDate, parseText } from "../data/text.js";
import { NbErrorEvent } from "./events.js";
import { Hydration } from "./hydration.js";
import type { NbInput } from "./nb-input.js";
import { NotebookPart } from "./part.js";
import { hostStyles } from "./styles.js";

export type CheckStatus = "missing" | "pending" | "error" | "wrong" | "right";

/** What each status says unless its slot is filled. `%` is the cell's name. */
const MESSAGES: Record<CheckStatus, string> = {
  missing: "Write a cell named %.",
  pending: "Checking %…",
  error: "% does not run yet.",
  wrong: "% is not right yet.",
  right: "% is right.",
};

/** A learner can mend their own code. Our other errors give advice to the page's author, which is left out. */
function forLearner({ code, cause, message }: NotebookError): string {
  const { code: kind, cell } = Object(cause) as Partial<NotebookError>;
  if (kind === "unknown-cell") return `It uses ${cell}, which is not defined.`;
  if (code === "cell") return message;
  return code === "bad-input" ? "An answer cannot be read." : "Something that it needs did not load.";
}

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
export class NbCheck extends NotebookPart {
  static override properties = {
    name: { reflect: true },
    expect: { converter: (text: string | null): unknown => text ?? undefined },
    tolerance: { reflect: true },
    test: { attribute: false },
  };

  static override styles = [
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
  readonly #hydration = new Hydration(
    this,
    () => ({ expect: this.expect, test: this.test }),
    () => this.requestUpdate(),
  );
  #status: CheckStatus = "pending";
  #stop: (() => void) | undefined;
  /** Counts judgements, so that a slow test's verdict on an old value is dropped. */
  #round = 0;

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
    this.#stop = name ? owner?.session.watch(name, (state) => this.#judge(state)) : undefined;
    previous?.();
    if (!this.#stop) this.#judge({ status: "pending" });
  }

  #judge({ status, value, error }: CellState): void {
    const round = ++this.#round;
    const isBlank = this.#isBlank(status, value);
    const conclude = (passed: unknown): void => {
      if (round !== this.#round) return;
      if (isBlank && !(passed && (this.test || this.expect !== undefined)))
        this.#show("missing", "", "Fill in %.");
      else this.#show(passed ? "right" : "wrong");
    };
    if (this.#hydration.isAwaited) return this.#show("pending");
    if (this.#hydration.lacking) return this.#show("error", this.#hydration.error!.message);
    if (isBlank && status === "missing") return conclude(false);
    if (status !== "fulfilled")
      return this.#show(
        error ? "error" : status === "missing" ? status : "pending",
        error && forLearner(error),
      );
    try {
      const passed = this.test ? this.test(value as never) : this.#matches(value);
      if (!(passed instanceof Promise)) return conclude(passed);
      this.#show("pending");
      passed.then(conclude, () => conclude(false));
    } catch (thrown) {
      if (this.test) return conclude(false);
      this.#show("error", "", "% cannot be checked.");
      console.error(thrown);
      this.send((init) => new NbErrorEvent(thrown as NotebookError, init));
    }
  }

  /** Whether the cell comes from a field that is empty. A NaN that a learner has computed is an answer. */
  #isBlank(status: string, value: unknown): boolean {
    const { name, owner } = this;
    const field = [...(owner?.parts ?? [])].find(
      (part) => (part as NbInput).from && (part as NbInput).name === name,
    ) as NbInput | undefined;
    // An empty number field writes nothing, and the cell has the notebook's own value.
    if (field && !field.read()) return true;
    return (
      status === "fulfilled" &&
      !!(field ?? owner?.session.notebook?.has(`viewof ${name}`)) &&
      (typeof value === "string" ? !value.trim() : value == null || Number.isNaN(value))
    );
  }

  #matches(value: unknown): boolean {
    const [text, tolerance] = [this.getAttribute("expect"), Number(this.tolerance ?? 0)];
    if (!(tolerance >= 0))
      throw new NotebookError("bad-input", `The tolerance "${this.tolerance}" is not a number like 0.01.`);
    if (this.expect === undefined) return true;
    if (text === null || this.expect !== text) return equal(value, this.expect, tolerance);
    // JSON has no dates and no NaN, so text can stand for those too.
    const other =
      value instanceof Date
        ? parseDate(text)
        : typeof value === "number" && /^(?:NaN|-?Infinity)$/.test(text)
          ? Number(text)
          : undefined;
    return equal(value, other ?? parseText(text, undefined, this.name!), tolerance);
  }

  #show(status: CheckStatus, reason = "", message = MESSAGES[status]): void {
    const text = `${message.replace("%", () => this.name ?? "")} ${reason}`.trim();
    this.setAttribute("status", (this.#status = status));
    // Busy, so that a screen reader says the verdict and not each step towards it.
    this.#slot.parentElement!.ariaBusy = status === "pending" ? "true" : null;
    this.#slot.name = status;
    if (this.#slot.textContent !== text) this.#slot.textContent = text;
  }
}
