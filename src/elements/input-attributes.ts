import type { LiveNotebook } from "../core/notebook.js";
import { changedKeys } from "../data/equal.js";
import { NotebookError, messageOf } from "../data/error.js";
import type { Problems } from "./problems.js";

const PREFIX = "input-";

/** Turns an element's `inputs` and its `input-*` attributes into overrides, in the order that they were written. */
export class InputAttributes {
  readonly #host: HTMLElement;
  readonly #problems: Problems;
  readonly #observer: MutationObserver;
  /** The attributes written since the last `apply`, oldest first. `inputs` stands for the property too. */
  readonly #written = new Set<string>();
  /** By attribute name, or by `inputs.` and a key. */
  readonly #takeBack = new Map<string, () => void>();
  #inputs: Record<string, unknown> = {};
  #malformed: NotebookError | undefined;
  #applied: Record<string, unknown> = {};

  constructor(host: HTMLElement, problems: Problems, onChange: () => void) {
    this.#host = host;
    this.#problems = problems;
    // Their names are open-ended, so `observedAttributes` cannot list them.
    this.#observer = new MutationObserver((records) => {
      this.#collect(records);
      if (this.#written.size > 0) onChange();
    });
    this.#observer.observe(host, { attributes: true });
  }

  get inputs(): Record<string, unknown> {
    return this.#inputs;
  }

  /** Takes an object, or its JSON. */
  setInputs(inputs: unknown): void {
    this.#inputs = {};
    this.#malformed = undefined;
    try {
      const parsed: unknown = typeof inputs === "string" ? JSON.parse(inputs.trim() || "{}") : inputs;
      if (Array.isArray(parsed) || typeof (parsed ?? {}) !== "object") throw new Error("it is not an object");
      this.#inputs = (parsed ?? {}) as Record<string, unknown>;
    } catch (cause) {
      const message = `\`inputs\` cannot be read (${messageOf(cause)}). Write it like inputs='{"year": 2020}'.`;
      this.#malformed = new NotebookError("bad-input", message, { cause });
    }
    this.#collect();
    this.#note("inputs");
  }

  /** Gives a new notebook all the overrides: `inputs` first, then the attributes. */
  start(notebook: LiveNotebook): void {
    this.#observer.takeRecords();
    this.#written.clear();
    this.#takeBack.clear();
    this.#applied = {};
    this.#note("inputs");
    for (const name of this.#host.getAttributeNames()) if (name.startsWith(PREFIX)) this.#note(name);
    this.apply(notebook);
  }

  /** Gives the notebook what has been written since. */
  apply(notebook: LiveNotebook): void {
    this.#collect();
    for (const attribute of this.#written) {
      this.#written.delete(attribute);
      if (attribute === "inputs") {
        this.#applyInputs(notebook);
        continue;
      }
      const text = this.#host.getAttribute(attribute);
      const name = (): string => notebook.matchInput(attribute.slice(PREFIX.length));
      this.#replace(attribute, text !== null && this.#problems.override(notebook, name, { text }));
    }
  }

  #applyInputs(notebook: LiveNotebook): void {
    const inputs = this.#inputs;
    this.#replace("inputs", this.#malformed !== undefined && this.#problems.report(this.#malformed));
    for (const key of changedKeys(this.#applied, inputs)) {
      const input = { value: inputs[key] };
      this.#replace(
        `inputs.${key}`,
        Object.hasOwn(inputs, key) && this.#problems.override(notebook, () => key, input),
      );
    }
    this.#applied = { ...inputs };
  }

  #replace(key: string, takeBack: (() => void) | false): void {
    this.#takeBack.get(key)?.();
    if (takeBack) this.#takeBack.set(key, takeBack);
    else this.#takeBack.delete(key);
  }

  #collect(records = this.#observer.takeRecords()): void {
    for (const { attributeName } of records)
      if (attributeName!.startsWith(PREFIX)) this.#note(attributeName!);
  }

  #note(attribute: string): void {
    this.#written.delete(attribute);
    this.#written.add(attribute);
  }
}
