import { input as observeInput } from "@observablehq/notebook-kit/dist/src/runtime/stdlib/generators/index.js";

const controls = new WeakMap<object, EventTarget>();

/** `Generators.input`, which also remembers the control, so that `viewof x` can be found from `x`. */
export function input(control: EventTarget): object {
  const values = observeInput(control);
  controls.set(values, control);
  return values;
}

export const controlOf = (values: unknown): EventTarget | undefined => controls.get(values as object);
