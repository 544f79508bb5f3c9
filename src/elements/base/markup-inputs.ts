import type { ReactiveController } from "@lit/reactive-element";
import type { Input, Write } from "../../core/overrides/input.js";
import { changedKeys } from "../../shared/equal.js";
import type { NotebookError } from "../../shared/error.js";
import { ancestors } from "./ancestors.js";
import { objectOf } from "./object-attribute.js";
import type { Problems } from "./problems.js";

const PREFIX = "input-";

/** A notebook, or a shown copy of one of its cells. */
export interface Overridable {
  readonly disposal: AbortSignal;
  matchInput(spelling: string): string;
  override(name: string, write: Write): () => void;
}

export interface InputElement extends HTMLElement {
  readonly name?: string | null | undefined;
  /** @internal */
  read(): Input | undefined;
  /**
   * Returns whether that makes it a new write.
   * @internal
   */
  textChanged(): boolean;
}

/** An `input-*` attribute by its name, `inputs` for that attribute or property, or an `<nb-input>`. */
type Writer = string | InputElement;

/** Turns `inputs`, `input-*` attributes and `<nb-input>`s into overrides, in the order that they were written. */
export class MarkupInputs implements ReactiveController {
  /** What `inputs` was last set to. */
  given: unknown;

  readonly #host: HTMLElement;
  readonly #problems: Problems;
  readonly #target: () => Overridable | undefined;
  readonly #onChange: () => void;
  readonly #observer: MutationObserver;
  readonly #elements = new Set<InputElement>();
  /** Those that have written since the last `apply`, oldest first. */
  readonly #written = new Set<Writer>();
  /** By writer, and by `inputs.` and a key for each of that object's. */
  readonly #takeBack = new Map<Writer, () => void>();
  /** The writers whose name was refused, each with the way to try it again. */
  readonly #unknown = new Map<Writer, () => void>();
  #object: Record<string, unknown> = {};
  #applied: Record<string, unknown> = {};
  #malformed: NotebookError | undefined;

  /** `target` gives what is overridden now. `onChange` is called after a write, and should lead to `apply` in a microtask. */
  constructor(
    host: HTMLElement,
    problems: Problems,
    target: () => Overridable | undefined,
    onChange: () => void,
  ) {
    this.#host = host;
    this.#problems = problems;
    this.#target = target;
    this.#onChange = onChange;
    // The attributes' names are open-ended, so `observedAttributes` cannot list them.
    this.#observer = new MutationObserver((records) => this.#collect(records));
    this.#observer.observe(host, { attributes: true });
  }

  get object(): Record<string, unknown> {
    return this.#object;
  }

  /** Whether the element has `input-*` attributes, or `inputs` with anything in them. */
  get isUsed(): boolean {
    this.#collect();
    const hasAttribute = this.#host.getAttributeNames().some((name) => name.startsWith(PREFIX));
    return hasAttribute || Boolean(this.#malformed) || Object.keys(this.#object).length > 0;
  }

  hostUpdated(): void {
    this.apply();
  }

  /** Takes `inputs`: an object, or its JSON. */
  setObject(inputs: unknown): void {
    this.given = inputs;
    this.#object = {};
    this.#malformed = undefined;
    try {
      this.#object = objectOf(inputs, "inputs", '{"year": 2020}');
    } catch (error) {
      this.#malformed = error as NotebookError;
    }
    this.#collect();
    this.#note("inputs");
  }

  /** Makes the next `inputs` write this key, equal or not. */
  forget(key: string): void {
    if (Object.hasOwn(this.#applied, key)) this.#applied[key] = Symbol();
  }

  /** Call when an `<nb-input>` arrives, and whenever it writes. */
  add(element: InputElement): void {
    this.#collect();
    this.#elements.add(element);
    this.#observer.observe(element, { childList: true, characterData: true, subtree: true });
    this.#note(element);
  }

  remove(element: InputElement): void {
    this.#elements.delete(element);
    this.#note(element);
  }

  /** Gives a new notebook all the overrides: `inputs`, then the attributes, then the elements. */
  applyAll(notebook: Overridable): void {
    this.#observer.takeRecords();
    for (const collection of [this.#written, this.#takeBack, this.#unknown]) collection.clear();
    this.#applied = {};
    const attributes = this.#host.getAttributeNames().filter((name) => name.startsWith(PREFIX));
    for (const writer of ["inputs", ...attributes, ...this.#elements]) this.#written.add(writer);
    this.apply(notebook);
  }

  /** Gives the notebook what has been written since. */
  apply(notebook = this.#target()): void {
    if (!notebook) return;
    this.#collect();
    for (const writer of this.#written) {
      this.#written.delete(writer);
      if (writer === "inputs") {
        this.#applyObject(notebook);
      } else if (typeof writer === "string") {
        const text = this.#host.getAttribute(writer);
        const name = (): string => notebook.matchInput(writer.slice(PREFIX.length));
        this.#override(notebook, writer, name, text === null ? undefined : { text });
      } else {
        const input = this.#elements.has(writer) && writer.name ? writer.read() : undefined;
        this.#override(notebook, writer, () => writer.name!, input);
      }
    }
  }

  /** Call when the notebook has gained a cell, which an input may have been waiting for. */
  retry(): void {
    for (const again of [...this.#unknown.values()]) again();
  }

  #applyObject(notebook: Overridable): void {
    const object = this.#object;
    this.#withdraw("inputs");
    if (this.#malformed) this.#takeBack.set("inputs", this.#problems.report(this.#malformed));
    for (const key of changedKeys(this.#applied, object)) {
      this.#override(
        notebook,
        `inputs.${key}`,
        () => key,
        Object.hasOwn(object, key) ? { value: object[key], isJson: true } : undefined,
      );
    }
    this.#applied = { ...object };
  }

  /** Replaces a writer's override. If it fails, that is reported for as long as it is so. */
  #override(notebook: Overridable, writer: Writer, name: () => string, input: Input | undefined): void {
    this.#withdraw(writer);
    if (!input) return;
    let takeBack: (() => void) | undefined;
    let onRecovery: (() => void) | undefined;
    const undo = (): void => {
      takeBack?.();
      onRecovery?.();
    };
    const onError = (error: NotebookError): void => {
      if (this.#takeBack.get(writer) === undo && !notebook.disposal.aborted)
        onRecovery = this.#problems.report(error);
    };
    this.#takeBack.set(writer, undo);
    if ("later" in input) input.later?.catch(onError);

    const attempt = (): NotebookError | undefined => {
      try {
        takeBack = notebook.override(name(), { ...input, onError, onRecovery: () => onRecovery?.() });
        this.#unknown.delete(writer);
        onRecovery?.();
      } catch (error) {
        this.#unknown.set(writer, attempt);
        return error as NotebookError;
      }
      return undefined;
    };
    const error = attempt();
    if (error) onError(error);
  }

  #withdraw(writer: Writer): void {
    this.#takeBack.get(writer)?.();
    this.#takeBack.delete(writer);
    this.#unknown.delete(writer);
  }

  #collect(records = this.#observer.takeRecords()): void {
    for (const { attributeName, target } of records) {
      if (attributeName?.startsWith(PREFIX)) this.#note(attributeName);
      const element =
        !attributeName &&
        [target, ...ancestors(target)].find((node) => this.#elements.has(node as InputElement));
      if (element && (element as InputElement).textChanged()) this.#note(element as InputElement);
    }
  }

  #note(writer: Writer): void {
    this.#written.delete(writer);
    this.#written.add(writer);
    this.#onChange();
  }
}
