import { initialName, mutableName, stemOf, viewName } from "../../shared/cell-names.js";
import type { Cells } from "../cells/cells.js";
import { bodyOf } from "../cells/displays.js";
import { duplicateCell, matchInput } from "../cells/names.js";
import type { Engine } from "../runtime/engine.js";
import { type Variable, isImplicit, nameOf, outputsOf, siblingOf } from "../runtime/internals.js";
import { aliasesOf, originOf, reach, upstreamOf } from "../runtime/walk.js";
import type { ControlBuilder } from "../views/hidden-view/index.js";
import type { Views } from "../views/views.js";
import type { Write } from "./input.js";
import { type Route, Writes } from "./writes.js";

/** A notebook's overrides, and the route that each takes. Writes take effect together, in `apply`. */
export class Overrides {
  readonly #engine: Engine;
  readonly #cells: Cells;
  readonly #views: Views;
  readonly #whatIfs: () => Promise<ControlBuilder>;
  readonly #overrides = new Map<string, Writes>();
  readonly #written = new Set<string>();
  #applying = false;

  constructor(engine: Engine, cells: Cells, views: Views, whatIfs: () => Promise<ControlBuilder>) {
    this.#engine = engine;
    this.#cells = cells;
    this.#views = views;
    this.#whatIfs = whatIfs;
  }

  /** The notebook's own names, those that it uses without defining, and the built-ins. */
  get names(): string[][] {
    const used = [...this.#engine.scope].filter(([, variable]) => isImplicit(variable)).map(([name]) => name);
    return [this.#cells.names, used, [...this.#engine.builtins.keys()]];
  }

  /** The name that `input-<spelling>` overrides. */
  match(spelling: string): string {
    return matchInput(spelling, this.names);
  }

  /** Throws unless the name can be overridden. Returns it as overrides know it: `x`, for `mutable x` or for the id of its cell. */
  check(name: string): string {
    if (this.#cells.count(name) > 1) throw duplicateCell(name);
    const target = this.target(name);
    if (!target) throw this.#cells.missing(name);
    const ref = this.#cells.refOf(target);
    return stemOf(typeof ref === "string" ? ref : name, "mutable");
  }

  /** Adds a write, and returns the function that takes it away. */
  add(name: string, write: Write): () => void {
    name = this.check(name);
    const override = this.#overrides.get(name) ?? new Writes(name, this.#engine, this.#views, this.#whatIfs);
    this.#overrides.set(name, override);
    override.add(write, () => this.#overrides.get(name) === override && this.#noteWrite(name));
    this.#noteWrite(name);
    this.#cells.supply(name, true);
    return () => {
      if (!override.remove(write)) return;
      this.#noteWrite(name);
      this.#cells.supply(name, !override.isEmpty);
    };
  }

  /** Call before the definition of `name` changes. Any override of it will go on top of the new one. */
  lift(name: string): void {
    name = stemOf(name, "initial");
    this.#overrides.get(name)?.lift();
    if (this.#overrides.has(name)) this.#noteWrite(name);
  }

  writesOf(name: string): readonly Write[] {
    return this.#overrides.get(name)?.all ?? [];
  }

  /** Whether there are writes that `apply` has not seen. */
  get due(): boolean {
    return this.#written.size > 0 && !this.#applying;
  }

  /** Brings the graph up to date with the writes, and with which views are in use. */
  apply(): void {
    const steps: { depth: number; run(): void }[] = [];
    for (const name of this.#engine.reshaped ? this.#overrides.keys() : this.#written) {
      const [override, route, isWritten] = [
        this.#overrides.get(name)!,
        this.route(name),
        this.#written.has(name),
      ];
      if (!isWritten && route?.variable === override.route?.variable) continue;
      const run = (): void => {
        override.apply(route, isWritten);
        if (override.isEmpty && !this.#written.has(name)) this.#overrides.delete(name);
      };
      steps.push({ run, depth: route?.by === "view" ? upstreamOf(route.variable).size : 0 });
    }
    this.#written.clear();
    // Moving a control runs the page's listeners, which may read or write in their turn.
    this.#applying = true;
    try {
      // Upstream first: a menu that another change is about to rebuild should get its value afterwards.
      for (const step of steps.sort((a, b) => a.depth - b.depth)) step.run();
    } finally {
      this.#applying = false;
    }
    if (this.due) this.apply();
  }

  /** The overrides that go through a view's control, under each name that the notebook has for it. */
  through(view: Variable): Writes[] {
    return [...aliasesOf(view)].flatMap((alias) => {
      const override = this.#overrides.get(stemOf(String(this.#cells.refOf(alias)), "viewof"));
      return override?.route?.by === "view" && override.route.variable === view ? [override] : [];
    });
  }

  /** Whether the variable is the value of a view that an override has set. */
  goesThroughView(variable: Variable): boolean {
    return this.#overrides.get(this.#cells.refOf(variable) as string)?.route?.by === "view";
  }

  /** A value of the type that an overridden cell holds, where that is known. */
  sampleOf(name: string): unknown {
    return this.#overrides.get(name)?.sample;
  }

  #noteWrite(name: string): void {
    this.#written.add(name);
    this.#engine.schedule();
  }

  /** A cell, else a built-in (which imported notebooks share), else a name that is used but not defined. */
  target(name: string): Variable | undefined {
    return this.#cells.find(name) ?? this.#engine.builtins.get(name) ?? this.#engine.scope.get(name);
  }

  /** The route that an override of the name would take now. */
  route(name: string): Route | undefined {
    const variable = this.target(name);
    if (!variable) return undefined;
    // Dependents wait for a value that is yet to come, or fail with it, whatever kind of cell it is for.
    if (this.#overrides.get(name)?.isAwaiting) return { by: "value", variable };
    const [mutable, view] = [mutableName(name), viewName(name)].map((prefixed) => {
      const cell = this.#cells.find(prefixed);
      return cell && originOf(cell);
    });

    const initial = mutable && siblingOf(mutable, initialName(stemOf(nameOf(mutable)!)));
    if (initial) return { by: "mutable", variable: mutable, initial };

    const others = (v: Variable): Variable[] => [...outputsOf(v)].filter((output) => output !== variable);
    // A source cell builds its control whenever it runs.
    const inUse = view && [...reach(bodyOf(view) ?? view, others)].some((user) => this.#engine.isHeld(user));
    if (inUse) return { by: "view", variable: view };
    // A view's value can be imported without its control. Once it is replaced, only the last route knows from where.
    const origin = originOf(variable);
    const far = siblingOf(origin, viewName(nameOf(origin))) ?? this.#overrides.get(name)?.route?.view;
    return { by: "value", variable, view: view ?? far };
  }
}
