// An override of a view whose control is not in use. The code that reads it loads on first use.

import { asDate } from "../../data/text.js";
import { importChunk } from "../../shared/error.js";
import { isSlider } from "../cells/source-text.js";
import type { Variable } from "../runtime/internals.js";
import type { Reading } from "../views/hidden-view/index.js";
import { type Input, valueOf } from "./input.js";

/** Whether the view's control might make something else of the input. A number for a slider is common, and loads no code. */
export function dependsOnControl(input: Input, view: Variable): boolean {
  if ("text" in input) return !isSlider(view) || String(+input.text) !== input.text;
  return input.isJson ? !isSlider(view) || typeof input.value === "string" : !!asDate(input.value);
}

/** Without the code for that, as on a site that did not copy it, the type is unknown. */
export function readThroughView<T extends Input>(reading: Reading<T>): Promise<unknown> {
  return importChunk("hidden views", import("../views/hidden-view/index.js")).then(
    (chunk) => chunk.readThroughView(reading),
    (error) => (console.warn(error), valueOf(reading.writes.at(-1)!, reading.sample, reading.name)),
  );
}
