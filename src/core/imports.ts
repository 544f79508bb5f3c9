// Imports that load on first use: v4's, and those of the hosted import form.

import { type Engine, type Variable, definitionOf, inputsOf, nameOf, outputsOf } from "./runtime.js";

const takesItself = (variable: Variable, at: number): boolean =>
  nameOf(inputsOf(variable)[at] ?? variable) === "@variable";

/** Whether the variable exists only to fetch an imported notebook: v4's `module 1`, or its hosted twin. */
export function isLoader(variable: Variable): boolean {
  const name = nameOf(variable) ?? "";
  return /^module \d+$/.test(name) || (/^cell \w+$/.test(name) && takesItself(variable, 0));
}

/** Call when a loader has its notebook. From here on, the graph is the one that an eager import gives. */
export function completeImport(engine: Engine, loader: Variable, notebook: unknown): void {
  // Loading again would make a second copy of a notebook that is imported with changes. A hosted loader binds
  // its names itself, and must run again for one that was overridden at the time.
  if (!engine.isHeld(loader) && nameOf(loader)!.startsWith("module ")) engine.hold(loader);
  // Each name turns into a plain import when it first computes. Overrides need to see through all of them now.
  for (const name of [...outputsOf(loader)]) {
    if (takesItself(name, 1)) (definitionOf(name) as (...inputs: unknown[]) => unknown)(notebook, name);
  }
}
