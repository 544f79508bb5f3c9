import { Runtime } from "/node_modules/runtime-5/dist/runtime.js";
import { nextTask } from "./harness.js";
import { compile, slider } from "./notebooks.js";

export const NAMES = ["a", "b", "c", "d", "e", "f", "g"];

/** Each name is a plain, slow, failing or imported cell, a generator, a view or a mutable, on earlier names. */
export function randomNotebook({ below, pick }) {
  const [cells, imports, views] = [{}, [], []];
  NAMES.forEach((name, i) => {
    const inputs = NAMES.slice(0, i).filter(() => below(3) === 0);
    const offset = below(50);
    const mix = (...values) => values.reduce((sum, value) => (sum * 7 + value) % 100, offset);
    pick([
      () => (cells[name] = [inputs, mix]),
      () => (cells[name] = [inputs, (...values) => nextTask().then(() => mix(...values))]),
      () => (cells[name] = [inputs, (...values) => (mix(...values) % 5 ? mix(...values) : null.fails)]),
      () =>
        (cells[name] = [
          inputs,
          function* (...values) {
            yield mix(...values);
          },
        ]),
      () => ((cells[`viewof ${name}`] = () => slider(offset)), views.push(`viewof ${name}`)),
      () => (cells[`mutable ${name}`] = [inputs, mix]),
      () => imports.push([name, inputs, compile({ [name]: [inputs, mix] })]),
    ])();
  });
  const define = compile(cells, (main, runtime) => {
    for (const [name, inputs, child] of imports)
      main.import(name, runtime.module(child).derive(inputs, main));
  });
  return { define, views };
}

/** Every name's value, or "failed", in a fresh stock runtime with these overrides. */
export async function stockValues(define, overrides) {
  const runtime = new Runtime();
  const main = runtime.module(define);
  for (const [name, value] of overrides) main.redefine(name, value);
  const values = await Promise.all(NAMES.map((name) => main.value(name).catch(() => "failed")));
  runtime.dispose();
  return values;
}
