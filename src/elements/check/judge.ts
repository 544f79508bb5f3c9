// How <nb-check> comes to its verdict, and the words for it. Loaded by the first check in a page.

import type { CellState } from "../../core/index.js";
import { parseDate, parseText } from "../../data/text.js";
import { viewName } from "../../shared/cell-names.js";
import { equal } from "../../shared/equal.js";
import { NotebookError } from "../../shared/error.js";
import { Hydration } from "../base/hydration.js";
import { NbErrorEvent } from "../events.js";
import type { NbInput } from "../input/nb-input.js";
import type { OwnedElement } from "../owner/owned-element.js";

export type CheckStatus = "missing" | "pending" | "error" | "wrong" | "right";

interface Check extends OwnedElement {
  name: string | null | undefined;
  expect: unknown;
  tolerance: number | string | null | undefined;
  test: ((value: never) => unknown) | null | undefined;
}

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

export class Judge {
  readonly #check: Check;
  readonly #onVerdict: (status: CheckStatus, text: string) => void;
  readonly #hydration: Hydration;
  /** Counts judgements, so that a slow test's verdict on an old value is dropped. */
  #round = 0;

  constructor(check: Check, onVerdict: (status: CheckStatus, text: string) => void) {
    this.#check = check;
    this.#onVerdict = onVerdict;
    this.#hydration = new Hydration(
      check,
      () => ({ expect: check.expect, test: check.test }),
      () => check.requestUpdate(),
    );
  }

  judge({ status, value, error }: CellState): void {
    const round = ++this.#round;
    const isBlank = this.#isBlank(status, value);
    const conclude = (passed: unknown): void => {
      if (round !== this.#round) return;
      if (isBlank && !(passed && (this.#check.test || this.#check.expect !== undefined)))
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
      const passed = this.#check.test ? this.#check.test(value as never) : this.#matches(value);
      if (!(passed instanceof Promise)) return conclude(passed);
      this.#show("pending");
      passed.then(conclude, () => conclude(false));
    } catch (thrown) {
      if (this.#check.test) return conclude(false);
      this.#show("error", "", "% cannot be checked.");
      console.error(thrown);
      this.#check.link.send((init) => new NbErrorEvent(thrown as NotebookError, init));
    }
  }

  /** Whether the cell comes from a field that is empty. A NaN that a learner has computed is an answer. */
  #isBlank(status: string, value: unknown): boolean {
    const { name, owner } = this.#check;
    const field = [...(owner?.owned ?? [])].find(
      (owned) => (owned as NbInput).from && (owned as NbInput).name === name,
    ) as NbInput | undefined;
    // An empty number field writes nothing, and the cell has the notebook's own value.
    if (field && !field.read()) return true;
    return (
      status === "fulfilled" &&
      !!(field ?? owner?.session.notebook?.has(viewName(name))) &&
      (typeof value === "string" ? !value.trim() : value == null || Number.isNaN(value))
    );
  }

  #matches(value: unknown): boolean {
    const [text, tolerance] = [this.#check.getAttribute("expect"), Number(this.#check.tolerance ?? 0)];
    if (!(tolerance >= 0))
      throw new NotebookError(
        "bad-input",
        `The tolerance "${this.#check.tolerance}" is not a number like 0.01.`,
      );
    if (this.#check.expect === undefined) return true;
    if (text === null || this.#check.expect !== text) return equal(value, this.#check.expect, tolerance);
    // JSON has no dates and no NaN, so text can stand for those too.
    const other =
      value instanceof Date
        ? parseDate(text)
        : typeof value === "number" && /^(?:NaN|-?Infinity)$/.test(text)
          ? Number(text)
          : undefined;
    return equal(value, other ?? parseText(text, undefined, this.#check.name!), tolerance);
  }

  #show(status: CheckStatus, reason = "", message = MESSAGES[status]): void {
    this.#onVerdict(status, `${message.replace("%", () => this.#check.name ?? "")} ${reason}`.trim());
  }
}
