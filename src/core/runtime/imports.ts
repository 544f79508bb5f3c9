// Imports that load on first use: v4's, a source notebook's, and those of the hosted import form.

import type { RuntimeModule } from "../../formats/definition.js";
import { isAnonymousName, isModuleName } from "../../shared/cell-names.js";
import { NotebookError } from "../../shared/error.js";
import type { Engine } from "./engine.js";
import {
  type Variable,
  definitionOf,
  inputsOf,
  moduleOf,
  nameOf,
  originalOf,
  outputsOf,
} from "./internals.js";

/** For the copy that an import-with made: the notebooks whose import-withs led to it. */
const importers = new WeakMap<RuntimeModule, RuntimeModule[]>();

const takesItself = (variable: Variable, at: number): boolean =>
  nameOf(inputsOf(variable)[at] ?? variable) === "@variable";

/** Whether the variable exists only to fetch an imported notebook: v4's `module 1`, or its hosted twin. */
export function isLoader(variable: Variable): boolean {
  const name = nameOf(variable) ?? "";
  return isModuleName(name) || (isAnonymousName(name) && takesItself(variable, 0));
}

/** Call when a loader has its notebook. From here on, the graph is the one that an eager import gives. */
export function completeImport(engine: Engine, loader: Variable, notebook: unknown): void {
  // A hosted loader binds its names itself, and must run again for one that was overridden at the time.
  if (!isModuleName(nameOf(loader))) return;
  // Loading again would make a second copy of a notebook that is imported with changes.
  if (!engine.isHeld(loader)) engine.hold(loader);
  const isEndless = closesCircle(moduleOf(loader), notebook as RuntimeModule);
  // Each name turns into a plain import when it first computes. Overrides need to see through all of them now.
  for (const name of [...outputsOf(loader)]) {
    if (!takesItself(name, 1)) continue;
    if (isEndless) name.define(nameOf(name), [], refuseCircle);
    else (definitionOf(name) as (...inputs: unknown[]) => unknown)(notebook, name);
  }
}

/** Each import-with makes a copy, so in a circle of them each copy would ask for another. */
function closesCircle(importer: RuntimeModule, imported: RuntimeModule): boolean {
  const path = [...(importers.get(importer) ?? []), originalOf(importer)];
  if (originalOf(imported) === imported) return false;
  importers.set(imported, path);
  return path.includes(originalOf(imported));
}

function refuseCircle(): never {
  throw new NotebookError(
    "cell",
    'circular import-with: it comes from a notebook that imports this one, also with changes. Remove a "with".',
  );
}
