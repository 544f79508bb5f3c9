import { parseText } from "../../data/text.js";
import { WidthMeter } from "../../library/width.js";
import { type Control, eventOf, isControl, moveControl, readControl } from "../control.js";
import { bodyOf, viewsOf } from "../displays.js";
import type { Write } from "../override.js";
import {
  type Compute,
  type Outcome,
  type Variable,
  definitionOf,
  inputsOf,
  partOf,
  unwire,
  wire,
} from "../runtime.js";
import type { ShownCopy } from "../shown-copy.js";
import { literalSample } from "../source-text.js";
import { originOf } from "../walk.js";
import type { WhatIfHost } from "../what-ifs.js";
import { type Plan, needlessOverride, needsOwnCopy, planWhatIf } from "./plan.js";
import { mainScope } from "./scope.js";

/** A variable's definition, with the thing that it was made from: while that and the inputs are the same, so is it. */
interface Recipe {
  key: unknown;
  inputs: Variable[];
  compute: Compute;
}

const same = (value: unknown): unknown => value;
const never = (): Promise<never> => new Promise(() => {});

/** The variables of a shown copy. They are the runtime's own, wired into the live graph, so they follow it. */
export class LiveCopy {
  readonly #host: WhatIfHost;
  readonly #shown: ShownCopy;
  readonly #sources: WeakMap<Variable, Variable>;
  readonly #recipes = new WeakMap<Variable, Recipe>();
  /** The live variables that have turned out to hold a node. Remembered, since they stop once we copy them. */
  readonly #nodes = new WeakSet<Variable>();
  readonly #needless = new WeakSet<Write>();
  readonly #meter: WidthMeter | undefined;
  /** By the live variable that each stands for. */
  #copies = new Map<Variable, Variable>();
  #shared = new Set<Variable>();
  #visible: { variable: Variable; release(): void } | undefined;

  constructor(host: WhatIfHost, shown: ShownCopy, sources: WeakMap<Variable, Variable>) {
    this.#host = host;
    this.#shown = shown;
    this.#sources = sources;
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
    const plan = planWhatIf(this.#host, target, overrides);
    this.#reportNeedless(plan, target);

    const before = this.#copies;
    this.#copies = new Map();
    this.#shared = new Set();
    /** A declaration that is copied to get a new node needs its cell's statements run again too. */
    const copyOf = (source: Variable, isForNode = false): Variable => {
      if (this.#copies.has(source)) return this.#copies.get(source)!;
      const copy = before.get(source) ?? this.#host.engine.createVariable();
      this.#copies.set(source, copy);
      this.#sources.set(copy, source);
      const compute = definitionOf(source);
      const isDeclared = isForNode && partOf(source)?.role === "declaration";
      const inputs = (): Variable[] =>
        inputsOf(source).map((input) => (isDeclared ? copyOf(input) : standIn(input)));
      this.#define(copy, overrides.get(source) ?? { key: compute, compute, inputs: inputs() });
      return copy;
    };
    const standIn = (source: Variable): Variable => {
      this.#noticeNode(source, this.#host.engine.outcomeOf(source));
      if (plan.copied.has(source) || this.#nodes.has(source)) return copyOf(source, this.#nodes.has(source));
      this.#shared.add(source);
      return source;
    };

    this.#sources.set(root, target);
    const origin = originOf(target);
    const body =
      overrides.has(target) && !viewsOf(bodyOf(target) ?? target).length ? undefined : bodyOf(target);
    /** The root passes its first input on. Among the rest is the body whose displays go with it, if any do. */
    const pass = (value: Variable, shown: Variable, views: Variable[]): Recipe => {
      const pairs = views.flatMap((view) => [copyOf(view, true), view]);
      return {
        key: twins,
        compute: twins,
        inputs: [value, shown, this.#host.engine.resolve("invalidation"), ...pairs],
      };
    };
    // Until its notebook has loaded, an imported view has no function to build a second control with.
    if (this.#host.cells.isView(target) && plan.loaders.includes(inputsOf(origin)[0]!))
      this.#define(root, { key: never, compute: never, inputs: [target] });
    else if (this.#host.cells.isView(target))
      this.#define(root, pass(copyOf(origin, true), target, [origin]));
    else if (body && partOf(body)!.displays) {
      const value = partOf(origin)?.role ? copyOf(origin, true) : standIn(target);
      this.#define(root, pass(value, copyOf(body), viewsOf(body)));
    } else this.#define(root, { key: same, compute: same, inputs: [standIn(target)] });

    this.#watchVisibility(this.#copies.get(target));
    for (const [source, copy] of before) if (!this.#copies.has(source)) unwire(copy);
  }

  /** Call when a live variable has a value. If it is a node, we copy it before our cells can take it. */
  changed(variable: Variable, outcome: Outcome): void {
    if (this.#shared.has(variable) && this.#noticeNode(variable, outcome)) this.update();
  }

  dispose(): void {
    this.#meter?.stop();
    this.#watchVisibility(undefined);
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
      const recipe = "text" in write ? this.#fromText(name, write.text, variables[0]!) : constant(write);
      for (const variable of variables) recipes.set(variable, recipe);
    }
    return recipes;
  }

  /** Text takes its type from the live view if that is in use, else from the cell's literal. */
  #fromText(name: string, text: string, variable: Variable): Recipe {
    const route = this.#host.overrides.route(name);
    const like = (view?: unknown): unknown =>
      isControl(view) ? readControl(view) : (this.#host.overrides.sampleOf(name) ?? literalSample(variable));
    return {
      key: `"${text}`,
      inputs: route?.by === "view" ? [route.variable] : [],
      compute: (view) => parseText(text, like(view), name),
    };
  }

  /** None, if the cell has been removed since the write. */
  #targets(name: string): Variable[] {
    return this.#host.overrides.target(name) && this.#host.cells.count(name) < 2
      ? mainScope(this.#host).targets(name)
      : [];
  }

  #reportNeedless(plan: Plan, target: Variable): void {
    for (const [write, name] of this.#shown.writes) {
      const error = needlessOverride(this.#host, plan, target, name, this.#targets(name));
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

function constant(write: Write): Recipe {
  const { value } = write as { value: unknown };
  return {
    key: Object(value) === value || typeof value === "string" ? write : value,
    inputs: [],
    compute: () => value,
  };
}

function twins(value: unknown, _shown: unknown, invalidation: Promise<void>, ...pairs: unknown[]): unknown {
  for (let i = 0; i < pairs.length; i += 2) twin(pairs[i], pairs[i + 1], invalidation);
  return value;
}

/** Keeps a view's second control in step with its first, which stays the one that cells read. */
function twin(copy: unknown, original: unknown, invalidation: Promise<void>): void {
  if (!isControl(copy) || !isControl(original)) return;
  let isPassing = false;
  const pass = (from: Control, to: Control) => (): void => {
    if (isPassing) return;
    isPassing = true;
    moveControl(to, readControl(from));
    isPassing = false;
  };
  const [forth, back] = [pass(original, copy), pass(copy, original)];
  forth();
  original.addEventListener(eventOf(original), forth);
  copy.addEventListener(eventOf(copy), back);
  void invalidation.then(() => {
    original.removeEventListener(eventOf(original), forth);
    copy.removeEventListener(eventOf(copy), back);
  });
}
