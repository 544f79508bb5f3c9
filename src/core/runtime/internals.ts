// The one file that touches the underscore fields of @observablehq/runtime, whose version is pinned.
// test/core/runtime/runtime.test.js fails if they change.

import { Runtime } from "@observablehq/runtime";
import type {
  Define,
  SourceInfo,
  RuntimeModule,
  RuntimeVariable,
  SourceHost,
} from "../../formats/definition.js";
import { Frames } from "./frames.js";

export type Variable = RuntimeVariable;
export type Compute = (...inputs: never[]) => unknown;

export interface RuntimeHooks {
  /** Finds a name that neither the notebook nor the built-ins define. */
  global(name: string): unknown;
  /** Makes a notebook's `FileAttachment` from its list of files. */
  fileAttachments(list: never): unknown;
  /** Asked for by each source notebook as it is defined. */
  source(): SourceHost;
}

interface InnerVariable extends Variable {
  _name: string | null;
  _type: number;
  _module: InnerModule;
  _definition: Compute;
  /** Its own definition, while another variable has the same name. */
  _duplicate: Compute | undefined;
  _inputs: InnerVariable[];
  _outputs: Set<InnerVariable>;
  _observer: unknown;
  _reachable: boolean;
  _version: number;
  _value: unknown;
  _promise: Promise<unknown>;
  _resolve(input: never): Variable;
  _invalidate(): void;
  _pending: Reports["pending"];
  _fulfilled: Reports["fulfilled"];
  _rejected: Reports["rejected"];
}

interface InnerModule extends RuntimeModule {
  _scope: Map<string, InnerVariable>;
  _runtime: InnerRuntime;
  /** The module that this one was derived from, by an import-with. */
  _source: InnerModule | null;
  _resolve(name: string): Variable;
}

interface InnerRuntime {
  module(define: Define, observer?: () => unknown): InnerModule;
  dispose(): void;
  source: RuntimeHooks["source"];
  fileAttachments: RuntimeHooks["fileAttachments"];
  _builtin: InnerModule;
  _variables: Set<InnerVariable>;
  _dirty: Set<InnerVariable>;
  _updates: Set<InnerVariable>;
  _disposed: boolean;
  _computing: Promise<void> | null;
  _compute(): Promise<void>;
  _computeSoon(): Promise<void>;
  _computeNow(): Promise<void>;
  _precompute(pull: () => void): void;
}

const TYPE_NORMAL = 1;
const TYPE_IMPLICIT = 2;
const RESOLVED = Promise.resolve();

const inner = (variable: Variable): InnerVariable => variable as InnerVariable;

export const nameOf = (variable: Variable): string | null => inner(variable)._name;
export const inputsOf = (variable: Variable): readonly Variable[] => inner(variable)._inputs;
export const outputsOf = (variable: Variable): Iterable<Variable> => inner(variable)._outputs;
export const definitionOf = (variable: Variable): Compute => inner(variable)._definition;
export const moduleOf = (variable: Variable): RuntimeModule => inner(variable)._module;

/** Changes with each run, so that an earlier run can tell that it is outdated. */
export const versionOf = (variable: Variable): number => inner(variable)._version;
export const promiseOf = (variable: Variable): Promise<unknown> => inner(variable)._promise;

const ownDefinition = (variable: Variable): Compute => inner(variable)._duplicate ?? definitionOf(variable);

/** What the variable is to its source cell. Nothing if it was compiled, or is overridden. */
export const sourceInfoOf = (variable: Variable): SourceInfo | undefined =>
  (ownDefinition(variable) as { sourceInfo?: SourceInfo }).sourceInfo;

/** The notebook that a module is, or that it is an import-with's copy of. */
export function originalOf(module: RuntimeModule): RuntimeModule {
  const { _source: source } = module as InnerModule;
  return source ? originalOf(source) : module;
}

/** Whether the variable stands in for a name that its notebook uses but does not define. */
export function isImplicit(variable: Variable): boolean {
  const {
    _type: type,
    _module: module,
    _name: name,
    _definition: definition,
    _inputs: inputs,
  } = inner(variable);
  // An import-with copies such stand-ins as if they were cells.
  const source = module._source?._scope.get(name!);
  const isCopy = source?._definition === definition && source._inputs[0] === inputs[0];
  return type === TYPE_IMPLICIT || (isCopy && isImplicit(source));
}

/** The variable that `name` means in the notebook of `variable`. */
export function siblingOf(variable: Variable, name: string): Variable | undefined {
  return inner(variable)._module._scope.get(name);
}

export const scopeOf = (variable: Variable): ReadonlyMap<string, Variable> => inner(variable)._module._scope;

/** The variable of another notebook, or the built-in, that this one only passes on. */
export function importedBy(variable: Variable): Variable | undefined {
  const { _inputs: inputs, _module: module, _name: name } = inner(variable);
  return name === null || inputs[0]?._module === module ? undefined : inputs[0];
}

/** Defines an anonymous variable on inputs that are given themselves, from any notebook, and not by name. */
export function wire(variable: Variable, inputs: Variable[], definition: Compute): void {
  const v = inner(variable);
  // The runtime refuses to redefine an anonymous variable that has outputs, since none can in a notebook.
  const outputs = v._outputs;
  outputs.delete(v);
  v._outputs = new Set();
  v._resolve = (input) => input;
  v.define(null, inputs as never[], definition);
  for (const self of v._outputs) outputs.add(self);
  v._outputs = outputs;
}

/** Deletes a wired variable, whose outputs are going too. */
export function unwire(variable: Variable): void {
  inner(variable)._outputs = new Set();
  variable.delete();
}

/** Returns the function that puts back the variable's present definition. */
export function saveDefinition(variable: Variable): () => void {
  const { _name: name, _inputs: inputs } = inner(variable);
  const definition = ownDefinition(variable);
  const names = inputs.map((input) => input._name!);
  const from = importedBy(variable) && inputs[0]!._module;
  return () =>
    void (from ? variable.import(names[0]!, name!, from) : variable.define(name, names, definition));
}

/** Whether the variable is one of the runtime's own built-ins, which every notebook imports from. */
export const isStandard = (variable: Variable): boolean =>
  moduleOf(variable) === inner(variable)._module._runtime._builtin;

/** Only for a variable that has just become pending: the runtime reads its definition then, and only then. */
export function swapDefinition(variable: Variable, definition: Compute): void {
  inner(variable)._definition = definition;
}

/** What a variable tells its observer. */
export interface Reports {
  pending: (this: Variable) => void;
  fulfilled: (this: Variable, value: unknown) => void;
  rejected: (this: Variable, error: unknown) => void;
}

/** Takes over the reports of a variable or, given their prototype, of all. */
export function setReports(variable: Variable, reports: Reports): void {
  const v = inner(variable);
  ({ pending: v._pending, fulfilled: v._fulfilled, rejected: v._rejected } = reports);
}

export function reportsOf(variable: Variable): Reports {
  const { _pending: pending, _fulfilled: fulfilled, _rejected: rejected } = inner(variable);
  return { pending, fulfilled, rejected };
}

/** Runtime 6 makes a run wait for the one before, which may be waiting for a click that never comes. */
export function forgetRun(variable: Variable): void {
  inner(variable)._promise = RESOLVED;
}

/** The runtime invalidates a variable that nothing needs, but would still run it once its inputs arrive. */
export function cutOff(variable: Variable): void {
  inner(variable)._version++;
  inner(variable)._value = undefined;
  forgetRun(variable);
}

/** Observable's runtime with one notebook in it. A subclass says when it computes. */
export abstract class NotebookRuntime {
  readonly frames = new Frames();

  readonly #runtime: InnerRuntime;
  readonly #unobserved: unknown;
  #main: InnerModule | undefined;

  constructor(hooks: RuntimeHooks) {
    const runtime = (this.#runtime = new Runtime(undefined, (name) => hooks.global(name)) as InnerRuntime);
    this.#unobserved = inner(runtime._builtin.variable())._observer;
    runtime.fileAttachments = (list) => hooks.fileAttachments(list);
    runtime.source = () => hooks.source();
    runtime._computeSoon = () => this.whenDue().then(() => void (runtime._disposed || this.compute()));
    runtime._precompute = this.frames.request;
  }

  defineBuiltin(name: string, definition: Compute): Variable {
    const variable = this.#runtime._builtin.variable();
    variable.define(name, [], definition);
    return variable;
  }

  /**
   * Defines the notebook, with nothing running. Returns its variables in order, each with whether the
   * notebook offered it to an observer.
   */
  load(define: Define): { variable: Variable; offered: boolean }[] {
    const module = this.#runtime.module.bind(this.#runtime);
    let asked = false;
    this.#runtime.module = (...args) => ((asked = true), module(...args));
    const main = (this.#main = module(define, () => true));
    if (!asked) throw new Error("it never asks for a module");
    const variables = [...this.#runtime._variables].filter(
      (v) => v._module === main && v._type === TYPE_NORMAL,
    );
    return variables.map((variable) => {
      const offered = variable._observer === true;
      variable._observer = this.#unobserved;
      variable._reachable = false;
      return { variable, offered };
    });
  }

  get main(): RuntimeModule {
    return this.#main!;
  }

  /** The one instance of an imported notebook. */
  instantiate(define: Define): RuntimeModule {
    return this.#runtime.module(define);
  }

  /** A new variable of the notebook, not yet defined. */
  createVariable(): Variable {
    return this.#main!.variable();
  }

  /** The variable that a name would mean to a cell of the notebook. */
  resolve(name: string): Variable {
    return this.#main!._resolve(name);
  }

  /** What the notebook defines or uses, by name. */
  get scope(): ReadonlyMap<string, Variable> {
    return this.#main!._scope;
  }

  get builtins(): ReadonlyMap<string, Variable> {
    return this.#runtime._builtin._scope;
  }

  /** Settles once the changes made so far have been set going. Null if there are none. */
  get scheduled(): Promise<void> | null {
    return this.#runtime._disposed ? null : this.#runtime._computing;
  }

  /** Whether a variable has been defined, held or released since the last computation. */
  get reshaped(): boolean {
    return this.#runtime._dirty.size > 0;
  }

  schedule(): void {
    void this.#runtime._compute();
  }

  isHeld(variable: Variable): boolean {
    return inner(variable)._observer !== this.#unobserved;
  }

  dispose(): void {
    this.#runtime.dispose();
    this.frames.stop();
  }

  protected abstract whenDue(): Promise<void>;

  /** Has to call `computeNow`. */
  protected abstract compute(): void;

  /** `prepare` is given each variable that may start. Returns those that nothing needs now, of which some were running. */
  protected computeNow(prepare: (variable: Variable) => void): Variable[] {
    const runtime = this.#runtime;
    // Only these can start or stop; the runtime finds them the same way.
    const affected = new Set(runtime._dirty);
    for (const variable of affected) for (const input of variable._inputs) affected.add(input);
    for (const variable of [...affected, ...runtime._updates]) prepare(variable);
    void runtime._computeNow();
    return [...affected].filter((variable) => !variable._reachable);
  }

  /** Keeps a variable running, with `visibility` watching the node, or lets it go. */
  protected observe(variable: Variable, hold: { node?: Element | undefined } | undefined): void {
    inner(variable)._observer = hold ? { _node: hold.node } : this.#unobserved;
    this.#runtime._dirty.add(inner(variable));
    this.schedule();
  }

  /** Whether it or anything upstream is about to be computed again. */
  protected isOutdated(variable: Variable): boolean {
    const { _updates: updates } = this.#runtime;
    if (updates.size === 0) return false;
    const upstream = new Set([inner(variable)]);
    for (const v of upstream) {
      if (updates.has(v)) return true;
      for (const input of v._inputs) upstream.add(input);
    }
    return false;
  }

  protected outdate(variable: Variable): void {
    inner(variable)._version++;
    this.#runtime._updates.add(inner(variable));
    this.schedule();
  }

  /** Makes it a constant, without recomputing what depends on it. */
  protected setValue(variable: Variable, value: unknown): void {
    const v = inner(variable);
    v._invalidate();
    v.define(v._name, [], () => value);
    this.#runtime._updates.delete(v);
    v._promise = Promise.resolve((v._value = value));
  }
}
