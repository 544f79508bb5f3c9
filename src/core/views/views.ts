import { isViewName, prefixOf, stemOf } from "../../shared/cell-names.js";
import { equal } from "../../shared/equal.js";
import type { Engine, Outcome } from "../runtime/engine.js";
import { type Variable, importedBy, inputsOf, nameOf, siblingOf } from "../runtime/internals.js";
import { type Control, chooseByLabel, eventOf, isControl, moveControl, readControl } from "./control.js";

export interface ViewHooks {
  /** The view has a new control, which no cell has seen yet. */
  built(view: Variable): void;
  /** The control changed, and not because it was given to `move`. */
  moved(view: Variable, value: unknown): void;
  /** Follows `moved`, unless the change came of moving another control or of a generator's step. */
  movedByPerson(view: Variable, value: unknown, control: Control): void;
}

interface View {
  control: Control;
  /** True until a cell can have seen the control. */
  fresh: boolean;
  /** What we have just set it to. Some controls announce that a moment later. */
  echo?: { value: unknown } | undefined;
  stop(): void;
}

/**
 * The running views and mutables of a notebook and of those that it imports.
 *
 * The value half of each is a generator, read once a frame and so never in a background tab. To get a
 * change through sooner we restart that half: its first value needs no frame.
 */
export class Views {
  /** The value that the notebook gave each control. A cell can return the same one again, as `this`. */
  readonly initial = new WeakMap<Control, unknown>();

  readonly #engine: Engine;
  readonly #hooks: ViewHooks;
  readonly #views = new Map<Variable, View>();
  /** What each `viewof x` or `mutable x` holds now, where `x` may not have read it yet. */
  readonly #latest = new Map<Variable, { value: unknown }>();
  #moving: Variable | undefined;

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
    if (prefixOf(name) === "mutable") this.#latest.set(variable, value as { value: unknown });
    else if (isViewName(name) && isControl(value)) this.#listen(variable, value);
  }

  /** The control's value, in a box. Nothing unless it is built and not about to be replaced. */
  read(view: Variable): { value: unknown } | undefined {
    const control = this.#engine.outcomeOf(view)?.status === "fulfilled" && this.#views.get(view)?.control;
    return control ? { value: readControl(control) } : undefined;
  }

  /** Moves a built control, and returns whether it took the value. */
  move(view: Variable, value: unknown): boolean {
    return (
      equal(this.read(view)?.value, value) || this.#drive(view, (control) => moveControl(control, value))
    );
  }

  /** Moves a built control to the choice with this label, and returns whether it has one. */
  choose(view: Variable, label: string): boolean {
    return this.#drive(view, (control) => chooseByLabel(control, label));
  }

  /** Puts the control back to the value that the notebook gave it. */
  reset(view: Variable): void {
    const now = this.read(view);
    const initial = now && this.initial.get(this.#views.get(view)!.control);
    if (!now || equal(now.value, initial)) return;
    // A list may be a default that no choice gives: a table with nothing ticked holds all its rows.
    if (initial === undefined || Array.isArray(initial) || !this.move(view, initial))
      this.#engine.restart(view);
  }

  /** The object behind a running `mutable x`. */
  holder(mutable: Variable): { value: unknown } | undefined {
    return this.#engine.outcomeOf(mutable)?.status === "fulfilled" ? this.#latest.get(mutable) : undefined;
  }

  write(mutable: Variable, value: unknown): void {
    this.#latest.get(mutable)!.value = value;
    this.#restartValue(mutable, value);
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
      this.#restartValue(source, value);
    }
    return done.size > before;
  }

  dispose(): void {
    for (const view of this.#views.values()) view.stop();
    this.#views.clear();
    this.#latest.clear();
  }

  #drive(variable: Variable, move: (control: Control) => boolean): boolean {
    const view = this.#views.get(variable)!;
    this.#moving = variable;
    try {
      if (!move(view.control)) return false;
    } finally {
      this.#moving = undefined;
    }
    const echo = (view.echo = { value: readControl(view.control) });
    setTimeout(() => view.echo === echo && (view.echo = undefined));
    this.#latest.delete(variable);
    // A value half that is still waiting for its control will read it after us.
    if (!view.fresh) this.#restartValue(variable, echo.value);
    return true;
  }

  #listen(variable: Variable, control: Control): void {
    const event = eventOf(control);
    let isFirst = true;
    const onEvent = (): void => {
      const value = readControl(control);
      if (this.#moving === variable || (view.echo && equal(view.echo.value, value))) return;
      view.echo = undefined;
      // A cell that yields its control and then gives it a value has only now finished building it.
      const isSetUp = isFirst && this.#engine.frames.isPulling;
      isFirst = false;
      if (isSetUp) this.initial.set(control, value);
      if (isSetUp) this.#hooks.built(variable);
      else this.#hooks.moved(variable, value);

      // Our write may reach this control through another, as with Inputs.bind.
      if (this.#moving) this.#restartValue(variable, value);
      else this.#latest.set(variable, { value: readControl(control) });
      if (!this.#moving && !this.#engine.frames.isPulling)
        this.#hooks.movedByPerson(variable, value, control);
    };
    control.addEventListener(event, onEvent);
    const view: View = { control, fresh: true, stop: () => control.removeEventListener(event, onEvent) };
    if (!this.initial.has(control)) this.initial.set(control, readControl(control));
    this.#views.set(variable, view);
    this.#hooks.built(variable);
    view.fresh = false;
  }

  #restartValue(source: Variable, value: unknown): void {
    const half = valueHalf(source);
    // A view that starts out undefined gives no first value, so that change is left to the running generator.
    if (half && (value !== undefined || !this.#views.has(source))) this.#engine.restart(half);
  }
}

/** `x`, for `viewof x` or `mutable x`, unless an override has cut it off from there. */
function valueHalf(source: Variable): Variable | undefined {
  const half = siblingOf(source, stemOf(nameOf(source)!));
  return half && inputsOf(half).length > 0 ? half : undefined;
}
