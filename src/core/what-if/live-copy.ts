import { asDate } from "../../data/text.js";
import { WidthMeter } from "../../library/builtins/width.js";
import { givenName } from "../../shared/cell-names.js";
import { bodyOf, viewsOf } from "../cells/displays.js";
import { runningEffects } from "../cells/effects.js";
import { literalSample } from "../cells/source-text.js";
import { explainFailure } from "../failures/explain.js";
import { type Write, valueOf } from "../overrides/input.js";
import { dependsOnControl } from "../overrides/through-view.js";
import type { Outcome } from "../runtime/engine.js";
import {
  type Compute,
  type Variable,
  definitionOf,
  inputsOf,
  nameOf,
  sourceInfoOf,
  unwire,
  wire,
} from "../runtime/internals.js";
import { originOf } from "../runtime/walk.js";
import { isControl, readControl } from "../views/control.js";
import { type ControlBuilder, readThroughView } from "../views/hidden-view/index.js";
import { Following } from "./evaluation.js";
import type { WhatIfHost } from "./host.js";
import { type Plan, asksNotebook, needlessOverride, needsOwnCopy, planWhatIf } from "./plan.js";
import { mainScope } from "./scope.js";
import { withSecondControls } from "./second-control.js";
import type { ShownCopy } from "./shown-copy.js";

export interface CopyEngine extends ControlBuilder {
  /** The live variable that each variable of a shown copy stands for. */
  readonly sources: WeakMap<Variable, Variable>;
}

/** A variable's definition, with the thing that it was made from: while that and the inputs are the same, so is it. */
interface Recipe {
  key: unknown;
  inputs: Variable[];
  compute: Compute;
}

const same = (value: unknown): unknown => value;
const never = (): Promise<never> => new Promise(() => {});

/** An override of the target takes the place of what its cell displays, unless that is a control or shows the override. */
function shownBody(target: Variable, overrides: Map<Variable, unknown>): Variable | undefined {
  const body = bodyOf(target);
  if (!body || !overrides.has(target) || viewsOf(body).length > 0) return body;
  return inputsOf(body).some((input) => nameOf(input) === givenName(nameOf(target))) ? body : undefined;
}

/** The variables of a shown copy. They are the runtime's own, wired into the live graph, so they follow it. */
export class LiveCopy {
  /** Its overrides, for the questions that its cells ask. Another object whenever they are of other names. */
  inherited = new Map<Variable, Following>();

  readonly #host: WhatIfHost;
  readonly #shown: ShownCopy;
  readonly #engine: CopyEngine;
  readonly #recipes = new WeakMap<Variable, Recipe>();
  /** The live variables that have turned out to hold a node. Remembered, since they stop once we copy them. */
  readonly #nodes = new WeakSet<Variable>();
  readonly #needless = new WeakSet<Write>();
  readonly #meter: WidthMeter | undefined;
  /** The copies of effects, each with the way to stop it. */
  readonly #effects = new Map<Variable, () => void>();
  /** By the live variable that each stands for. */
  #copies = new Map<Variable, Variable>();
  #shared = new Set<Variable>();
  #visible: { variable: Variable; release(): void } | undefined;

  constructor(host: WhatIfHost, shown: ShownCopy, engine: CopyEngine) {
    this.#host = host;
    this.#shown = shown;
    this.#engine = engine;
    const { node, fit } = shown.options;
    if (fit)
      this.#meter = new WidthMeter(
        node.parentElement ?? undefined,
        () => this.#shown.isStale || this.update(),
      );
    this.#meter?.follow(new Set([node]));
  }

  /** Makes the copy's variables match the live graph and the overrides, leaving alone those that do. */
  update(): void {
    this.#shown.isStale = false;
    const { root } = this.#shown;
    const target = this.#host.cells.find(this.#shown.target);
    if (!target) return;
    const overrides = this.#overrides();
    const effects = this.#effectsOn(target);
    const body = shownBody(target, overrides);
    const isAffected = overrides.size > 0 ? asksNotebook : undefined;
    const plan = planWhatIf(this.#host, target, overrides, isAffected, body ? [body, ...effects] : effects);
    this.#reportNeedless(plan, target);

    const before = this.#copies;
    this.#copies = new Map();
    this.#shared = new Set();
    /** Whether it is a name of the shown cell, of which this element has a copy. */
    const isOwn = (source: Variable): boolean =>
      this.#isOfShownCell(source) &&
      !this.#host.cells.isView(source) &&
      [source, bodyOf(source)!].some((each) => this.#copies.has(each));
    /** A declaration that is copied to get a new node needs its cell's statements run again too. */
    const copyOf = (source: Variable, isForNode = false): Variable => {
      if (this.#copies.has(source)) return this.#copies.get(source)!;
      const copy = before.get(source) ?? this.#host.engine.createVariable();
      this.#copies.set(source, copy);
      this.#engine.sources.set(copy, source);
      const compute = definitionOf(source);
      const isDeclared = isForNode && sourceInfoOf(source)?.role === "declaration";
      const inputs = (): Variable[] =>
        inputsOf(source).map((input) =>
          isDeclared || (effects.includes(source) && isOwn(input))
            ? copyOf(input, !isDeclared)
            : standIn(input),
        );
      this.#define(copy, overrides.get(source) ?? { key: compute, compute, inputs: inputs() });
      return copy;
    };
    const standIn = (source: Variable): Variable => {
      this.#noticeNode(source, this.#host.engine.outcomeOf(source));
      if (plan.copied.has(source) || this.#nodes.has(source)) return copyOf(source, this.#nodes.has(source));
      this.#shared.add(source);
      return source;
    };

    this.#engine.sources.set(root, target);
    const origin = originOf(target);
    /** The root passes its first input on. Among the rest is the body whose displays go with it, if any do. */
    const pass = (value: Variable, shown: Variable, views: Variable[]): Recipe => {
      const pairs = views.flatMap((view) => [copyOf(view, true), view]);
      return {
        key: withSecondControls,
        compute: withSecondControls,
        inputs: [value, shown, this.#host.engine.resolve("invalidation"), ...pairs],
      };
    };
    // Until its notebook has loaded, an imported view has no function to build a second control with.
    if (this.#host.cells.isView(target) && plan.loaders.includes(inputsOf(origin)[0]!))
      this.#define(root, { key: never, compute: never, inputs: [target] });
    else if (this.#host.cells.isView(target))
      this.#define(root, pass(copyOf(origin, true), target, [origin]));
    else if (body && sourceInfoOf(body)!.displays) {
      const value = sourceInfoOf(origin)?.role ? copyOf(origin, true) : standIn(target);
      this.#define(root, pass(value, copyOf(body), viewsOf(body)));
    } else this.#define(root, { key: same, compute: same, inputs: [standIn(target)] });

    this.#runEffects(
      effects.filter((effect) => inputsOf(effect).some(isOwn)).map((effect) => copyOf(effect)),
    );
    const inherited = [...overrides.keys()].map((source) => [source, new Following(copyOf(source))] as const);
    if (inherited.length !== this.inherited.size || inherited.some(([source]) => !this.inherited.has(source)))
      this.inherited = new Map(inherited);
    this.#watchVisibility(this.#copies.get(target));
    for (const [source, copy] of before) if (!this.#copies.has(source)) unwire(copy);
  }

  has(copy: Variable): boolean {
    return this.#copies.get(this.#engine.sources.get(copy)!) === copy;
  }

  /** Call when a variable has settled. If a live one is a node, we copy it before our cells can take it. */
  changed(variable: Variable, outcome: Outcome): void {
    if (this.#shared.has(variable) && this.#noticeNode(variable, outcome)) this.update();
    // Any other failure is the shown cell's too, or the live effect's.
    if (outcome.status !== "rejected" || outcome.origin !== variable || !this.#effects.has(variable)) return;
    const effect = this.#engine.sources.get(variable)!;
    this.#host.report(explainFailure(this.#host.cells, effect, effect, outcome.error));
  }

  dispose(): void {
    this.#meter?.stop();
    this.#watchVisibility(undefined);
    this.#runEffects([]);
    for (const copy of this.#copies.values()) unwire(copy);
  }

  #noticeNode(variable: Variable, outcome: Outcome | undefined): boolean {
    return (
      outcome?.status === "fulfilled" && needsOwnCopy(variable, outcome.value) && !!this.#nodes.add(variable)
    );
  }

  #overrides(): Map<Variable, Recipe> {
    const { overrides, engine } = this.#host;
    const recipes = new Map<Variable, Recipe>();
    if (this.#meter) {
      const { width } = this.#meter;
      const recipe = { key: width, inputs: [], compute: () => width };
      for (const variable of [engine.builtins.get("width")!, overrides.target("width")!])
        recipes.set(variable, recipe);
    }
    for (const [write, name] of this.#shown.writes) {
      const variables = this.#targets(name);
      if (variables.length === 0) continue;
      for (const variable of variables)
        recipes.set(variable, this.#recipeFor(name, write, variable, variables[0]!));
    }
    return recipes;
  }

  /** An input means what it would to the live cell: through its view, else by the type that it is known to hold. */
  #recipeFor(name: string, write: Write, variable: Variable, cell: Variable): Recipe {
    const { overrides } = this.#host;
    const route = overrides.route(name);
    const live = route?.by === "view" ? route.variable : undefined;
    const view = live ?? route?.view;
    const given = "text" in write ? `"${write.text}` : write.value;
    const isRead = view && dependsOnControl(write, view);
    return {
      key: "text" in write || (Object(given) !== given && typeof given !== "string") ? given : write,
      // Where the source does not tell the type, a control that is in use does.
      inputs: live && ("text" in write || asDate(write.value)) ? [live] : [],
      compute: (control) => {
        const sample = isControl(control)
          ? readControl(control)
          : (overrides.sampleOf(name) ?? literalSample(cell));
        if (!isRead) return valueOf(write, sample, name);
        const [reader, whatIfs] = [
          this.#copies.get(variable)!,
          async (): Promise<ControlBuilder> => this.#engine,
        ];
        return readThroughView({ name, view, reader, writes: [write], sample, whatIfs });
      },
    };
  }

  /** The running effects that act on the target's cell. A view's act on its first control, which the second follows. */
  #effectsOn(target: Variable): Variable[] {
    const { cells } = this.#host;
    const isShown = (input: Variable): boolean => this.#isOfShownCell(input) && !cells.isView(input);
    return cells.isView(target)
      ? []
      : cells.all.flatMap(({ variable }) =>
          runningEffects.has(variable) && inputsOf(variable).some(isShown) ? [variable] : [],
        );
  }

  #isOfShownCell(variable: Variable): boolean {
    const { cells } = this.#host;
    const ref = cells.refOf(variable);
    return ref !== undefined && cells.cellOf(ref) === cells.cellOf(this.#shown.target);
  }

  /** Keeps these copies running, and no others. */
  #runEffects(effects: Variable[]): void {
    for (const [effect, release] of this.#effects)
      if (!effects.includes(effect) && this.#effects.delete(effect)) release();
    for (const effect of effects)
      if (!this.#effects.has(effect)) this.#effects.set(effect, this.#host.engine.hold(effect));
  }

  /** None, if the cell has been removed since the write. */
  #targets(name: string): Variable[] {
    return this.#host.overrides.target(name) && this.#host.cells.count(name) < 2
      ? mainScope(this.#host).targets(name)
      : [];
  }

  #reportNeedless(plan: Plan, target: Variable): void {
    const mayUseAny = [...plan.upstream].some(asksNotebook);
    for (const [write, name] of this.#shown.writes) {
      const error = mayUseAny
        ? undefined
        : needlessOverride(this.#host, plan, target, name, this.#targets(name));
      if (Boolean(error) === this.#needless.has(write)) continue;
      if (error) this.#needless.add(write);
      else this.#needless.delete(write);
      queueMicrotask(() => (error ? write.onError(error) : write.onRecovery?.()));
    }
  }

  #define(variable: Variable, recipe: Recipe): void {
    const { key, inputs } = this.#recipes.get(variable) ?? {};
    const isSame =
      inputs?.length === recipe.inputs.length && inputs.every((input, i) => input === recipe.inputs[i]);
    if (isSame && Object.is(key, recipe.key)) return;
    this.#recipes.set(variable, recipe);
    wire(variable, recipe.inputs, recipe.compute);
  }

  /** `visibility` looks for the element on the variable that calls it, which is not the root. */
  #watchVisibility(variable: Variable | undefined): void {
    if (this.#visible?.variable === variable) return;
    this.#visible?.release();
    this.#visible = variable && {
      variable,
      release: this.#host.engine.hold(variable, this.#shown.options.node),
    };
  }
}
