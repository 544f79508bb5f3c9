import { equal } from "../data/equal.js";
import { NotebookError } from "../data/error.js";
import { parseText, readingsOf } from "../data/text.js";
import { type Engine, type Variable, nameOf, saveDefinition } from "./runtime.js";
import { literalSample } from "./source-text.js";
import type { Views } from "./views.js";

/** A value, or attribute text whose type depends on the cell. `later` brings the input that `value` waits for. */
export type Input = { value: unknown; later?: Promise<Input> | undefined } | { text: string };

export type Write = Input & {
  /** Hears if the write turns out to be unusable, which for a view is known only once it is built. */
  onError: (error: NotebookError) => void;
  /** Hears if it then comes into effect after all, as when a menu gains the option. */
  onRecovery?: () => void;
};

/** How a write reaches a name. `variable` is the one to replace, or the `viewof x` or `mutable x` to set. */
export type Route =
  | { by: "value"; variable: Variable }
  | { by: "view"; variable: Variable }
  | { by: "mutable"; variable: Variable; initial: Variable };

/** The writes to one name, and what the latest usable one does to the graph. */
export class Override {
  route: Route | undefined;

  readonly #name: string;
  readonly #engine: Engine;
  readonly #views: Views;
  /** Oldest first. */
  readonly #writes: Write[] = [];
  /** Only a write's first failure is news, and none is once it has suited a control. */
  readonly #history = new WeakMap<Write, "refused" | "suited">();
  #current: Write | undefined;
  /** Where a person has moved the control since the last write. It stands in for that write. */
  #moved: Write | undefined;
  /** A value of the type that the cell holds, where that is known. */
  #sample: unknown;
  #replaced: { variable: Variable; value: unknown; restore: () => void } | undefined;

  constructor(name: string, engine: Engine, views: Views) {
    this.#name = name;
    this.#engine = engine;
    this.#views = views;
  }

  get isEmpty(): boolean {
    return this.#writes.length === 0;
  }

  get sample(): unknown {
    return this.#sample;
  }

  /** Whether the latest write is a promise that has not brought a value. */
  get isAwaiting(): boolean {
    const write = this.#writes.at(-1);
    return !!write && "value" in write && write.value instanceof Promise;
  }

  /** When a promise brings its value, that takes the promise's place among the writes, and `onChange` is called. */
  add(write: Write, onChange: () => void): void {
    if ("value" in write && write.value instanceof Promise) {
      const arrive = (input: Input): void => {
        if ("text" in input) delete (write as { value?: unknown }).value;
        Object.assign(write, input);
        if (this.#writes.at(-1) === write) onChange();
      };
      // A failure reaches the dependents through the promise itself.
      (write.later ?? write.value.then((value: unknown) => ({ value }))).then(arrive, () => {});
    }
    this.#writes.push(write);
    this.#moved = undefined;
  }

  /** Returns whether that may change the value. */
  remove(write: Write): boolean {
    const at = this.#writes.indexOf(write);
    if (at < 0) return false;
    this.#writes.splice(at, 1);
    if (at < this.#writes.length && write !== this.#current) return false;
    this.#moved = undefined;
    return true;
  }

  /** Puts the cell's own definition back until the next `apply`, so that it can be changed. */
  lift(): void {
    this.#restore();
    this.route = this.#sample = undefined;
  }

  apply(route: Route | undefined, isWritten: boolean): void {
    this.route = route;
    if (route && route.by !== "view") return this.#replace(route);
    // When a control merely comes into use, a value that is out already can stay while the two agree.
    const isOut = this.#replaced && this.#engine.outcomeOf(this.#replaced.variable)?.status === "fulfilled";
    if (!route || isWritten || !isOut) this.#restore();
    if (route) this.moveView(route.variable);
  }

  /** Sets the control, if it is built. */
  moveView(view: Variable): void {
    const before = this.#views.read(view);
    if (!before) return;
    this.#sample = before.value ?? this.#sample;
    const used = this.#useLatest((write) => {
      const values = "text" in write ? readingsOf(write.text, this.#sample) : [write.value];
      if (values.some((value) => this.#views.move(view, value))) return;
      if ("text" in write && this.#views.choose(view, write.text)) return;
      const value = this.#valueOf(write);
      const shown = "text" in write ? write.text : Object(value) === value ? "that value" : String(value);
      const message = `The control of "${this.#name}" does not take "${shown}". Give it one of the values that it offers.`;
      throw new NotebookError("bad-input", message, { cell: this.#name });
    });
    if (used) this.#history.set(this.#current!, "suited");
    else this.#views.reset(view);
    if (!equal(this.#replaced?.value, this.#views.read(view)?.value)) this.#restore();
  }

  viewMoved(value: unknown): void {
    this.#moved = { value, onError() {} };
    this.#restore();
  }

  #replace(route: Exclude<Route, { by: "view" }>): void {
    const variable = route.by === "mutable" ? route.initial : route.variable;
    if (this.#replaced?.variable !== variable) {
      this.#restore();
      this.#sample ??= literalSample(variable);
    }
    const used = this.#useLatest((write) => {
      const value = this.#valueOf(write);
      // An object that a script writes again is news, since it may have been changed in place.
      const mayHaveChanged = "value" in write && Object(value) === value && write !== this.#current;
      const holds = (other: { value: unknown } | undefined): boolean =>
        !mayHaveChanged && !!other && equal(other.value, value);
      if (route.by === "value" && holds(this.#replaced)) return;

      this.#replaced = { variable, value, restore: this.#replaced?.restore ?? saveDefinition(variable) };
      const holder = route.by === "mutable" ? this.#views.holder(route.variable) : undefined;
      if (!holder) return void variable.define(nameOf(variable), [], () => value);
      // A running mutable is written as a cell would write it, so the cells that hold it are not rerun.
      this.#engine.replaceQuietly(variable, value);
      if (!holds(holder)) this.#views.write(route.variable, value);
    });
    if (!used) this.#restore();
  }

  /** Tries the writes from the latest back until `use` accepts one, and returns whether it did. */
  #useLatest(use: (write: Write) => void): boolean {
    const writes = this.#moved && !this.isEmpty ? [...this.#writes, this.#moved] : this.#writes;
    // Listeners hear later, because they may well write again.
    this.#current = writes.findLast((write) => {
      try {
        use(write);
      } catch (error) {
        if (!(error instanceof NotebookError)) throw error;
        if (this.#history.has(write)) return false;
        this.#history.set(write, "refused");
        queueMicrotask(() => write.onError(error));
        return false;
      }
      if (this.#history.get(write) === "refused") queueMicrotask(() => write.onRecovery?.());
      return true;
    });
    return this.#current !== undefined;
  }

  #valueOf(write: Write): unknown {
    return "text" in write ? parseText(write.text, this.#sample, this.#name) : write.value;
  }

  #restore(): void {
    this.#replaced?.restore();
    this.#replaced = undefined;
  }
}
