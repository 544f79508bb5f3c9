import { NotebookError } from "../data/error.js";
import { parseText } from "../data/text.js";
import type { Cells } from "./cells.js";
import { matchName, unknownCell } from "./names.js";
import {
  type Engine,
  type Variable,
  definitionOf,
  inputsOf,
  isImplicit,
  nameOf,
  outputsOf,
  saveDefinition,
  siblingOf,
} from "./runtime.js";
import { literalSample } from "./source-text.js";
import type { Views } from "./views.js";
import { aliasesOf, originOf, reach, upstreamOf } from "./walk.js";

/** A value, or attribute text whose type depends on the cell. */
export type Input = { value: unknown } | { text: string };

export type Write = Input & {
  /** Hears if the write turns out to be unusable, which for a view is known only once it is built. */
  onError: (error: NotebookError) => void;
};

/** How a write reaches a name, and through which variable. */
interface Route {
  by: "value" | "view" | "mutable";
  variable: Variable;
}

interface Override {
  /** Oldest first. The last usable one is in effect. */
  writes: Write[];
  /** The one in effect. */
  current?: Write;
  /** Where a person has moved the control since the last write. It stands in for that write. */
  moved?: Write | undefined;
  route?: Route | undefined;
  /** A value of the type that the cell's own definition gives, where that is known. */
  sample?: unknown;
  /** While a definition is replaced: the value in its place, and how to put it back. */
  replaced?: { value: unknown; restore: () => void } | undefined;
}

/** The writes to each name, and what they do to the graph. They take effect together, in `apply`. */
export class Overrides {
  readonly #engine: Engine;
  readonly #cells: Cells;
  readonly #views: Views;
  readonly #overrides = new Map<string, Override>();
  readonly #changed = new Set<string>();
  /** Writes whose failure is no news: it was reported, or they did suit a control that has since been rebuilt. */
  readonly #quiet = new WeakSet<Write>();
  #applying = false;

  constructor(engine: Engine, cells: Cells, views: Views) {
    this.#engine = engine;
    this.#cells = cells;
    this.#views = views;
  }

  /** The name that `input-<spelling>` overrides. The notebook's own names come before the built-ins. */
  match(spelling: string): string {
    const others = [...this.#engine.scope].flatMap(([name, variable]) =>
      isImplicit(variable) ? [name] : [],
    );
    const tiers = [this.#cells.names, others, [...this.#engine.builtins.keys()]];
    return (
      tiers.reduce<string | undefined>((found, names) => found ?? matchName(spelling, names), undefined) ??
      spelling
    );
  }

  /** Adds a write, and returns the function that takes it away. */
  add(name: string, write: Write): () => void {
    if (this.#cells.count(name) > 1) {
      const message = `"${name}" is defined more than once, so it cannot be overridden. Rename all but one.`;
      throw new NotebookError("bad-input", message, { cell: name });
    }
    if (!this.#target(name)) throw unknownCell(name, this.#cells.names);
    name = name.replace(/^mutable /, "");
    const override = this.#overrides.get(name) ?? { writes: [] };
    const changed = (): void => {
      override.moved = undefined;
      this.#changed.add(name);
      this.#engine.schedule();
    };
    this.#overrides.set(name, override);
    override.writes.push(write);
    changed();
    return () => {
      const at = override.writes.indexOf(write);
      if (at < 0) return;
      override.writes.splice(at, 1);
      if (at === override.writes.length || write === override.current) changed();
    };
  }

  /** Runs `edit`, which changes the definition of `name`, beneath any override of it. */
  beneath(name: string, edit: () => void): void {
    const overridden = name.replace(/^initial /, "");
    const override = this.#overrides.get(overridden);
    if (override) {
      this.#restore(override);
      override.route = override.sample = undefined;
      this.#changed.add(overridden);
    }
    edit();
  }

  /** Whether there are writes that `apply` has not seen. */
  get due(): boolean {
    return this.#changed.size > 0 && !this.#applying;
  }

  /** Brings the graph up to date with the writes, and with which views are in use. */
  apply(): void {
    const due: { name: string; route: Route | undefined; depth: number }[] = [];
    for (const name of this.#engine.reshaped ? this.#overrides.keys() : this.#changed) {
      const route = this.#route(name);
      const before = this.#overrides.get(name)!.route;
      if (!this.#changed.has(name) && route?.variable === before?.variable) continue;
      due.push({ name, route, depth: route?.by === "view" ? upstreamOf(route.variable).size : 0 });
    }
    this.#changed.clear();
    // Upstream first: a menu that another change is about to rebuild should get its value afterwards.
    due.sort((a, b) => a.depth - b.depth);
    // Moving a control runs the page's listeners, which may read or write in their turn.
    this.#applying = true;
    try {
      for (const { name, route } of due) this.#apply(name, route);
    } finally {
      this.#applying = false;
    }
    if (this.due) this.apply();
  }

  viewBuilt(view: Variable): void {
    for (const [name, override] of this.#overridesThrough(view)) this.#moveView(name, override, view);
  }

  viewMoved(view: Variable, value: unknown): void {
    for (const [, override] of this.#overridesThrough(view)) {
      this.#quiet.add((override.moved = { value, onError() {} }));
    }
  }

  #overridesThrough(view: Variable): [string, Override][] {
    return [...aliasesOf(view)].flatMap((alias) => {
      const name = String(this.#cells.refOf(alias)).replace(/^viewof /, "");
      const override = this.#overrides.get(name);
      return override?.route?.by === "view" && override.route.variable === view ? [[name, override]] : [];
    });
  }

  /** A cell, else a built-in (which imported notebooks share), else a name that is used but not defined. */
  #target(name: string): Variable | undefined {
    return this.#cells.find(name) ?? this.#engine.builtins.get(name) ?? this.#engine.scope.get(name);
  }

  #route(name: string): Route | undefined {
    const variable = this.#target(name);
    if (!variable) return undefined;

    const mutable = this.#cells.find(`mutable ${name}`);
    if (mutable && this.#initialOf(originOf(mutable))) return { by: "mutable", variable: originOf(mutable) };

    const view = this.#cells.find(`viewof ${name}`);
    const others = (v: Variable): Variable[] => [...outputsOf(v)].filter((output) => output !== variable);
    const inUse = view && [...reach(originOf(view), others)].some((user) => this.#engine.isHeld(user));
    return inUse ? { by: "view", variable: originOf(view) } : { by: "value", variable };
  }

  #initialOf(mutable: Variable): Variable | undefined {
    return siblingOf(mutable, nameOf(mutable)!.replace(/^mutable /, "initial "));
  }

  #apply(name: string, route: Route | undefined): void {
    const override = this.#overrides.get(name)!;
    if (route?.variable !== override.route?.variable) this.#restore(override);
    override.route = route;
    if (route?.by === "view") this.#moveView(name, override, route.variable);
    else if (route) this.#replace(name, override, route);
    if (override.writes.length === 0 && !this.#changed.has(name)) this.#overrides.delete(name);
  }

  #replace(name: string, override: Override, { by, variable }: Route): void {
    const target = by === "mutable" ? this.#initialOf(variable)! : variable;
    if (!override.replaced) {
      const origin = originOf(target);
      override.sample ??= inputsOf(origin).length === 0 ? literalSample(definitionOf(origin)) : undefined;
    }
    const used = this.#useLatest(override, (write) => {
      const value = valueOf(write, override.sample, name);
      const { replaced } = override;
      // The same object written again is news, since it may have been changed in place.
      if (by === "value" && replaced && Object.is(replaced.value, value) && Object(value) !== value) return;
      override.replaced = { value, restore: replaced?.restore ?? saveDefinition(target) };
      // A running mutable is written as a cell would write it, so the cells that hold it are not rerun.
      if (by === "mutable" && this.#views.write(variable, value)) this.#engine.replaceQuietly(target, value);
      else target.define(nameOf(target), [], () => value);
    });
    if (!used) this.#restore(override);
  }

  #moveView(name: string, override: Override, view: Variable): void {
    const current = this.#views.read(view);
    if (!current) return;
    override.sample = current.value ?? override.sample;
    const used = this.#useLatest(override, (write) => {
      const value = valueOf(write, override.sample, name);
      if (this.#views.move(view, value)) return;
      // A menu with nothing chosen gives no hint that its options are text.
      if ("text" in write && write.text !== value && this.#views.move(view, write.text)) return;
      const shown =
        typeof value === "string" || typeof value === "number" ? JSON.stringify(value) : "that value";
      const message = `The control of "${name}" does not take ${shown}. Give it one of the values that it offers.`;
      throw new NotebookError("bad-input", message, { cell: name });
    });
    if (!used) this.#views.reset(view);
  }

  /** Tries the writes from the latest back until `use` accepts one, and returns whether it did. */
  #useLatest(override: Override, use: (write: Write) => void): boolean {
    const { writes, moved } = override;
    return [...writes, ...(moved && writes.length > 0 ? [moved] : [])].reverse().some((write) => {
      try {
        use(write);
        override.current = write;
        if (override.route?.by === "view") this.#quiet.add(write);
        return true;
      } catch (error) {
        if (!(error instanceof NotebookError)) throw error;
        // Later, because the listener may well write again.
        if (!this.#quiet.has(write)) queueMicrotask(() => write.onError(error));
        this.#quiet.add(write);
        return false;
      }
    });
  }

  #restore(override: Override): void {
    override.replaced?.restore();
    override.replaced = undefined;
  }
}

function valueOf(write: Write, like: unknown, name: string): unknown {
  return "text" in write ? parseText(write.text, like, name) : write.value;
}
