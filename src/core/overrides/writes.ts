import { readingsOf } from "../../data/text.js";
import { equal } from "../../shared/equal.js";
import { NotebookError } from "../../shared/error.js";
import { literalSample } from "../cells/source-text.js";
import type { Engine } from "../runtime/engine.js";
import { type Variable, nameOf, sourceInfoOf, saveDefinition } from "../runtime/internals.js";
import { refusal } from "../views/control.js";
import type { ControlBuilder } from "../views/hidden-view/index.js";
import type { Views } from "../views/views.js";
import { type Input, type Write, isTyped, valueOf } from "./input.js";
import { dependsOnControl, readThroughView } from "./through-view.js";

/** How a write reaches a name. `variable` is the one to replace, or the `viewof x` or `mutable x` to set. `view` is one not in use. */
export type Route = { variable: Variable; view?: Variable | undefined } & (
  { by: "value" } | { by: "view" } | { by: "mutable"; initial: Variable }
);

/** Call before replacing a variable. Returns the function that gives it back. */
function takeOver(variable: Variable): () => void {
  const restore = saveDefinition(variable);
  const unshare = sourceInfoOf(variable)?.share?.(variable);
  return () => (restore(), unshare?.());
}

/** The writes to one name, and what the latest usable one does to the graph. */
export class Writes {
  route: Route | undefined;
  /** Oldest first. */
  readonly all: Write[] = [];

  readonly #name: string;
  readonly #engine: Engine;
  readonly #views: Views;
  readonly #whatIfs: () => Promise<ControlBuilder>;
  /** Only a write's first failure is news, and none is once it has suited a control. */
  readonly #history = new WeakMap<Write, "refused" | "suited">();
  #current: Write | undefined;
  /** Where a person has moved the control since the last write. It stands in for that write. */
  #moved: Write | undefined;
  /** A value of the type that the cell holds, where that is known. */
  #sample: unknown;
  /** `asked` is what `value` is being worked out from, for a view that is not in use. */
  #replaced: { variable: Variable; value: unknown; restore: () => void; asked?: unknown } | undefined;

  constructor(name: string, engine: Engine, views: Views, whatIfs: () => Promise<ControlBuilder>) {
    this.#name = name;
    this.#engine = engine;
    this.#views = views;
    this.#whatIfs = whatIfs;
  }

  get isEmpty(): boolean {
    return this.all.length === 0;
  }

  get sample(): unknown {
    return this.#sample;
  }

  /** Whether the latest write is a promise that has not brought a value. */
  get isAwaiting(): boolean {
    const write = this.all.at(-1);
    return !!write && "value" in write && write.value instanceof Promise;
  }

  /** When a promise brings its value, that takes the promise's place among the writes, and `onChange` is called. */
  add(write: Write, onChange: () => void): void {
    if ("value" in write && write.value instanceof Promise) {
      const arrive = (input: Input): void => {
        if ("text" in input) delete (write as { value?: unknown }).value;
        Object.assign(write, input);
        if (this.all.at(-1) === write) onChange();
      };
      // A failure reaches the dependents through the promise itself.
      (write.later ?? write.value.then((value: unknown) => ({ value }))).then(arrive, () => {});
    }
    this.all.push(write);
    this.#moved = undefined;
  }

  /** Returns whether that may change the value. */
  remove(write: Write): boolean {
    const at = this.all.indexOf(write);
    if (at < 0) return false;
    this.all.splice(at, 1);
    if (at < this.all.length && write !== this.#current) return false;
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
      const values =
        "text" in write && !isTyped(write, this.#sample)
          ? readingsOf(write.text, this.#sample)
          : [this.#valueOf(write)];
      if (values.some((value) => this.#views.move(view, value))) return;
      if ("text" in write && this.#views.choose(view, write.text)) return;
      const value = this.#valueOf(write);
      throw refusal(this.#name, "text" in write ? write.text : value);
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
    const latest = this.#standing.at(-1);
    if (route.view && latest && dependsOnControl(latest, route.view))
      return this.#replaceThrough(route.view, variable);

    const used = this.#useLatest((write) => {
      const value = this.#valueOf(write);
      // An object that a script writes again is news, since it may have been changed in place.
      const mayHaveChanged = "value" in write && Object(value) === value && write !== this.#current;
      const holds = (other: { value: unknown } | undefined): boolean =>
        !mayHaveChanged && !!other && equal(other.value, value);
      if (route.by === "value" && holds(this.#replaced) && !this.#replaced!.asked) return;

      this.#replaced = { variable, value, restore: this.#replaced?.restore ?? takeOver(variable) };
      const holder = route.by === "mutable" ? this.#views.holder(route.variable) : undefined;
      if (!holder) return void variable.define(nameOf(variable), [], () => value);
      // A running mutable is written as a cell would write it, so the cells that hold it are not rerun.
      this.#engine.replaceQuietly(variable, value);
      if (!holds(holder)) this.#views.write(route.variable, value);
    });
    if (!used) this.#restore();
  }

  /** Makes the variable work out what the control would give. Its dependents wait for that. */
  #replaceThrough(view: Variable, variable: Variable): void {
    const writes = [...this.#standing];
    const latest = writes.at(-1)!;
    // The same text again is no news, once it is known to suit.
    const asked = "text" in latest ? latest.text : latest;
    if (this.#replaced?.asked === asked) return;

    const restore = this.#replaced?.restore ?? saveDefinition(variable);
    this.#replaced = { variable, value: variable, restore, asked: {} };
    const replaced = this.#replaced;
    const name = this.#name;
    variable.define(nameOf(variable), [], async () => {
      const tried = (write: Write, error?: NotebookError): void => {
        if (this.#replaced !== replaced || !this.#tried(write, error)) return;
        this.#history.set(write, "suited");
        replaced.asked = write === latest ? asked : {};
      };
      const reading = {
        name,
        view,
        reader: variable,
        writes,
        sample: this.#sample,
        whatIfs: this.#whatIfs,
        tried,
      };
      return (replaced.value = await readThroughView(reading));
    });
  }

  get #standing(): Write[] {
    return this.#moved && !this.isEmpty ? [...this.all, this.#moved] : this.all;
  }

  /** Tries the writes from the latest back until `use` accepts one, and returns whether it did. */
  #useLatest(use: (write: Write) => void): boolean {
    this.#current = this.#standing.findLast((write) => {
      try {
        use(write);
      } catch (error) {
        if (!(error instanceof NotebookError)) throw error;
        return this.#tried(write, error);
      }
      return this.#tried(write);
    });
    return this.#current !== undefined;
  }

  /** Returns whether the write is in effect. Its listeners hear later, because they may well write again. */
  #tried(write: Write, error?: NotebookError): boolean {
    if (!error) {
      this.#current = write;
      if (this.#history.get(write) === "refused") queueMicrotask(() => write.onRecovery?.());
    } else if (!this.#history.has(write)) {
      this.#history.set(write, "refused");
      queueMicrotask(() => write.onError(error));
    }
    return !error;
  }

  #valueOf(write: Write): unknown {
    return valueOf(write, this.#sample, this.#name);
  }

  #restore(): void {
    this.#replaced?.restore();
    this.#replaced = undefined;
  }
}
