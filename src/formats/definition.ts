import type { Library } from "../library/library.js";
import type { Bundled } from "../library/options.js";
import type { InDocument } from "./in-document.js";
import type { Version1Notebook } from "./version-1/notebook.js";

/** The part of the runtime's public interface that compiled notebooks are written against. */
export interface RuntimeModule {
  variable(observer?: unknown): RuntimeVariable;
  builtin(name: string, value: unknown): void;
  redefine(name: string, inputs: string[], definition: unknown): unknown;
  derive(injections: { name: string; alias: string }[], from: RuntimeModule): RuntimeModule;
}

export interface RuntimeVariable {
  define(name: string | null, inputs: readonly string[], definition: unknown): unknown;
  import(remote: string, name: string, module: RuntimeModule): unknown;
  delete(): unknown;
}

/** The one kind of notebook that `core` runs: a function that defines its cells on a runtime. */
export type Define = (
  runtime: { module(): RuntimeModule; source(): SourceHost },
  observer: (name?: string) => unknown,
) => unknown;

export interface Definition {
  define: Define;
  /** Where it came from, unless it was given as a module. */
  url: string | undefined;
  /** The base URL for the ids that it imports. */
  api?: string | undefined;
  /** The page's address when it was asked for. */
  base?: string | undefined;
  bundled?: Bundled | undefined;
  /** It comes from Observable, or was built from a notebook that does. */
  hosted?: boolean | undefined;
}

/** In `bundled`: what a build has kept of the text of the functions that it minified. */
export const SOURCES = "nb-embed sources";

/** What source notebooks need of `core`, beyond the runtime's public interface. */
export interface SourceHost {
  /** The notebook that was opened, which its imports may import in turn. */
  main: Definition;
  library: Library;
  /** The value of a built-in that comes from npm: the host's, else what `make` gives. The runtime has it as `key`. */
  builtin(key: string, name: string, make: () => unknown): unknown;
  /** Loads an imported notebook, of any format. */
  load(source: string | NotebookModule, api?: string): Promise<Definition>;
  instantiate(define: Define): RuntimeModule;
  moduleOf(variable: RuntimeVariable): RuntimeModule;
  /** Whether `@variable` is that of a what-if. */
  isCopy(variable: RuntimeVariable | undefined): boolean;
  /** Calls `pull` when generators next take a step. */
  frame: (pull: () => void) => void;
  /** All that the variable's present run has displayed. */
  display(variable: RuntimeVariable, values: unknown[]): void;
}

/** Says what a variable is to its source cell. It is a member of the definition, so that copies have it too. */
export interface SourceInfo {
  /** The same object for all the variables of one cell. Messages call the cell by its `label`. */
  cell: InDocument & {
    id: string | undefined;
    label: string | undefined;
    /** Compiled. */
    code: string;
    /** As it was written. */
    text: string;
    mode: string;
    pinned: boolean | undefined;
  };
  /** A `body` runs the cell's statements, and each `declaration` takes its value from there. */
  role?: "body" | "declaration" | undefined;
  /** Whether a body can display anything. */
  displays?: boolean;
  /** A body whose declarations stand for it in `graph()`. */
  unlisted?: boolean;
  /** Whether the cell's id names this variable. */
  hasId?: boolean;
  offered: boolean;
  /** The inputs as the author wrote them, where the runtime's differ. */
  dependencies?: string[];
  /** A value of the type that it is written to hold. */
  sample?: unknown;
  /** Call when an override replaces a declaration, so that its cell sees that. Returns the function that undoes it. */
  share?: (variable: RuntimeVariable) => (() => void) | void;
  /** Present if its cell cannot see an override of it. Says so, once. */
  warn?: () => void;
}

/** Compiled notebooks have no types, and hand-written ones have types of their own. */
type AnyDefine = (runtime: never, observer: never) => unknown;

/** An imported notebook: a `define` function, a version-1 object, or the namespace holding either. */
export type NotebookModule = AnyDefine | Version1Notebook | { default: AnyDefine | Version1Notebook };
