// A source cell can display things beside having a value, and does so while it is still running.

import { givenName, isViewName, viewName } from "../../shared/cell-names.js";
import type { Engine, Outcome } from "../runtime/engine.js";
import { type Variable, inputsOf, nameOf, outputsOf, sourceInfoOf, siblingOf } from "../runtime/internals.js";
import { originOf } from "../runtime/walk.js";
import type { Cells } from "./cells.js";
import type { CellRef } from "./names.js";
import { tell } from "./watchers.js";

/** Hears all that the present run has displayed so far. Hears nothing in place of that for a cell that has only a value. */
export type DisplayListener = (values: unknown[] | undefined) => void;

interface Viewer {
  ref: CellRef;
  node: Element;
  listener: DisplayListener;
  body?: Variable | undefined;
  releases: (() => void)[];
}

export const isBody = (variable: Variable): boolean => sourceInfoOf(variable)?.role === "body";

/** The variable that runs the statements of the cell that declares this one. Under an override, only one that shows that. */
export function bodyOf(variable: Variable): Variable | undefined {
  const origin = originOf(variable);
  // A view's control stays in use under an override.
  const declared = siblingOf(origin, viewName(nameOf(origin))) ?? origin;
  if (isBody(declared)) return declared;
  // A cell that merely uses a text cell has that body as an input too. A shown copy's root has no name.
  const isOwn = (input: Variable): boolean =>
    !nameOf(declared) || sourceInfoOf(input)!.cell === sourceInfoOf(declared)?.cell;
  const given = siblingOf(origin, givenName(nameOf(origin)));
  return given && inputsOf(given)[0]
    ? [...outputsOf(given)].find((body) => nameOf(body) && sourceInfoOf(body)?.displays)
    : inputsOf(declared).find((input) => isBody(input) && isOwn(input));
}

/** The `viewof` variables that a body declares. */
export const viewsOf = (body: Variable): Variable[] =>
  [...outputsOf(body)].filter((output) => isViewName(nameOf(output)));

/** Who shows what each source cell displays. */
export class Displays {
  readonly #engine: Engine;
  readonly #cells: Cells;
  readonly #viewers = new Set<Viewer>();
  readonly #bodies = new WeakMap<Variable, { values: unknown[]; viewers: Set<Viewer> }>();

  constructor(engine: Engine, cells: Cells) {
    this.#engine = engine;
    this.#cells = cells;
  }

  add(ref: CellRef, node: Element, listener: DisplayListener): () => void {
    const viewer = { ref, node, listener, releases: [] };
    this.#follow(viewer);
    this.#viewers.add(viewer);
    return () => {
      this.#viewers.delete(viewer);
      this.#bind(viewer, undefined);
    };
  }

  /** Call when the graph has changed. */
  update(): void {
    for (const viewer of this.#viewers) this.#follow(viewer);
  }

  show(body: Variable, values: unknown[]): void {
    const { viewers } = Object.assign(this.#of(body), { values });
    for (const { listener } of viewers) tell(listener, values);
  }

  /** Call with every change of every variable. */
  changed(variable: Variable, outcome: Outcome | undefined): void {
    if (outcome?.status !== "fulfilled" && this.#bodies.has(variable)) this.show(variable, []);
  }

  #follow(viewer: Viewer): void {
    const variable = this.#cells.find(viewer.ref);
    // `viewof x` is the control alone.
    const body = variable && !this.#cells.isView(variable) ? bodyOf(variable) : undefined;
    if (body === viewer.body) return;
    this.#bind(viewer, body);
    tell(viewer.listener, body && this.#of(body).values);
  }

  #bind(viewer: Viewer, body: Variable | undefined): void {
    for (const release of viewer.releases) release();
    if (viewer.body) this.#of(viewer.body).viewers.delete(viewer);
    if ((viewer.body = body)) this.#of(body).viewers.add(viewer);
    // Its views are shown with it.
    viewer.releases = (body ? [body, ...viewsOf(body)] : []).map((held) =>
      this.#engine.hold(held, viewer.node),
    );
  }

  #of(body: Variable): { values: unknown[]; viewers: Set<Viewer> } {
    if (!this.#bodies.has(body)) this.#bodies.set(body, { values: [], viewers: new Set() });
    return this.#bodies.get(body)!;
  }
}
