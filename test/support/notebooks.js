// Small notebooks in the shape that Observable's compiler gives them.

/**
 * A `define` function for some cells: `{ a: 1, b: [["a"], (a) => a + 1] }`. A key that starts with `_` is an
 * anonymous cell, and `viewof x` and `mutable x` get their other parts. `more` adds imports and attachments.
 */
export function compile(cells, more) {
  return function define(runtime, observer) {
    const main = runtime.module();
    const add = (name, inputs, compute) =>
      main.variable(observer(name ?? undefined)).define(name, inputs, compute);
    more?.(main, runtime);
    for (const [key, cell] of Object.entries(cells)) {
      const [inputs, compute] = Array.isArray(cell) ? cell : [[], cell];
      const [, prefix, name] = /^(viewof |mutable )?(.*)$/.exec(key);
      if (prefix === "mutable ") {
        main.define(`initial ${name}`, inputs, compute);
        add(key, ["Mutable", `initial ${name}`], (Mutable, initial) => new Mutable(initial));
        add(name, [key], (mutable) => mutable.generator);
      } else {
        add(key.startsWith("_") ? null : key, inputs, compute);
        if (prefix) add(name, ["Generators", key], (Generators, view) => Generators.input(view));
      }
    }
    return main;
  };
}

/** Wraps a cell's function to count its runs in `.runs`. */
export function counted(compute) {
  const cell = function (...inputs) {
    cell.runs++;
    return compute.apply(this, inputs);
  };
  cell.runs = 0;
  return cell;
}

/** A generator cell that counts frames in `.frames`, and whose `.stopped` resolves when it is ended. */
export function ticker() {
  const { promise, resolve } = Promise.withResolvers();
  const cell = function* () {
    try {
      for (;;) yield ++cell.frames;
    } finally {
      resolve();
    }
  };
  return Object.assign(cell, { frames: 0, stopped: promise });
}

export function element(markup) {
  const template = Object.assign(document.createElement("template"), { innerHTML: markup });
  return document.importNode(template.content.firstElementChild, true);
}

export const slider = (value = 1) =>
  element(`<input type=range min=0 max=100 value=${value} aria-label=amount>`);

export const menu = (...options) =>
  element(`<select aria-label=choice>${options.map((option) => `<option>${option}`).join("")}</select>`);

/** Changes a control as a person would. */
export function moveTo(control, value) {
  control.value = value;
  control.dispatchEvent(new Event("input", { bubbles: true }));
}
