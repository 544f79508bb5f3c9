import { equal } from "../data/equal.js";
import { type Control, eventOf, isControl, moveControl, readControl } from "./control.js";
import {
  type Engine,
  type Outcome,
  type Variable,
  importedBy,
  inputsOf,
  nameOf,
  siblingOf,
} from "./runtime.js";

export interface ViewHooks {
  /** The view has a new control, which no cell has seen yet. */
  built(view: Variable): void;
  /** The control changed, and not through `move`. */
  moved(view: Variable, value: unknown, control: Control): void;
}

interface View {
  control: Control;
  /** The value that the notebook gave it. */
  initial: unknown;
  /** True until a cell can have seen the control. */
  fresh: boolean;
  stop(): void;
}

/**
 * The running views and mutables of a notebook and of those that it imports.
 *
 * The value half of each is a generator, read once a frame and so never in a background tab. To get a
 * change through sooner we restart that half: its first value needs no frame.
 */
export class Views {
  readonly #engine: Engine;
  readonly #hooks: ViewHooks;
  readonly #views = new Map<Variable, View>();
  /** What each `viewof x` or `mutable x` holds now, where `x` may not have read it yet. */
  readonly #latest = new Map<Variable, { value: unknown }>();
  #moving = false;

  constructor(engine: Engine, hooks: ViewHooks) {
    this.#engine = engine;
    this.#hooks = hooks;
  }

  /** Call with every change of every variable. */
  changed(variable: Variable, outcome: Outcome | undefined): void {
    const value = outcome?.status === "fulfilled" ? outcome.value : undefined;
    const view = this.#views.get(variable);
    if (view && view.control === value) return;
    view?.stop();
    this.#views.delete(variable);
    this.#latest.delete(variable);
    if (!value || importedBy(variable)) return;

    const name = nameOf(variable);
    if (name?.startsWith("mutable ")) this.#latest.set(variable, value as { value: unknown });
    else if (name?.startsWith("viewof ") && isControl(value)) this.#listen(variable, value);
  }

  /** The control's value, in a box. Nothing unless it is built and not about to be replaced. */
  read(view: Variable): { value: unknown } | undefined {
    const control = this.#engine.outcomeOf(view)?.status === "fulfilled" && this.#views.get(view)?.control;
    return control ? { value: readControl(control) } : undefined;
  }

  /** Moves a built control, and returns whether it took the value. */
  move(view: Variable, value: unknown): boolean {
    const { control } = this.#views.get(view)!;
    if (equal(readControl(control), value)) return true;
    this.#moving = true;
    try {
      return moveControl(control, value);
    } finally {
      this.#moving = false;
      this.#latest.delete(view);
      // A value half that is still waiting for its control will read it after us.
      if (!this.#views.get(view)?.fresh) this.#restartValue(view);
    }
  }

  /** Puts the control back to the value that the notebook gave it, or failing that builds it anew. */
  reset(view: Variable): void {
    if (!this.read(view)) return;
    const { initial } = this.#views.get(view)!;
    if (initial === undefined || !this.move(view, initial)) this.#engine.restart(view);
  }

  /** Writes to a running mutable, and returns whether there was one. */
  write(mutable: Variable, value: unknown): boolean {
    const holder = this.#engine.outcomeOf(mutable)?.status === "fulfilled" && this.#latest.get(mutable);
    if (!holder) return false;
    holder.value = value;
    this.#restartValue(mutable);
    return true;
  }

  /**
   * Gets unread changes through now, and returns whether there were any. Each source is caught up once for
   * each `done`, or a cell that keeps writing its own input would never let the caller finish.
   */
  catchUp(done: Set<Variable>): boolean {
    const before = done.size;
    for (const [source, { value }] of this.#latest) {
      const half = valueHalf(source);
      const outcome = half && this.#engine.outcomeOf(half);
      if (outcome?.status !== "fulfilled" || done.has(source)) continue;
      if (this.#views.has(source)) this.#latest.delete(source);
      if (value instanceof Promise || equal(outcome.value, value)) continue;
      done.add(source);
      this.#restartValue(source);
    }
    return done.size > before;
  }

  dispose(): void {
    for (const view of this.#views.values()) view.stop();
    this.#views.clear();
    this.#latest.clear();
  }

  #listen(variable: Variable, control: Control): void {
    const event = eventOf(control);
    const onEvent = (): void => {
      if (this.#moving) return;
      const value = readControl(control);
      this.#latest.set(variable, { value });
      this.#hooks.moved(variable, value, control);
    };
    control.addEventListener(event, onEvent);
    const stop = (): void => control.removeEventListener(event, onEvent);
    const view = { control, initial: readControl(control), stop, fresh: true };
    this.#views.set(variable, view);
    this.#hooks.built(variable);
    view.fresh = false;
  }

  #restartValue(source: Variable): void {
    const half = valueHalf(source);
    if (half) this.#engine.restart(half);
  }
}

/** `x`, for `viewof x` or `mutable x`, unless an override has cut it off from there. */
function valueHalf(source: Variable): Variable | undefined {
  const half = siblingOf(source, nameOf(source)!.replace(/^\w+ /, ""));
  return half && inputsOf(half).length > 0 ? half : undefined;
}
