import { expect } from "@open-wc/testing";
import { Runtime } from "/node_modules/runtime-5/dist/runtime.js";
import "../../src/index.ts";
import { frames, mount, nextTask } from "../support/harness.js";
import { compile, element, slider } from "../support/notebooks.js";
import { random } from "../support/random.js";

const NAMES = ["a", "b", "c", "d", "e", "f", "g"];

/** Each name is a plain, slow, failing or imported cell, a generator, a view or a mutable, on earlier names. */
function randomNotebook({ below, pick }) {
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

async function stockValues(define, overrides) {
  const runtime = new Runtime();
  const main = runtime.module(define);
  for (const [name, value] of overrides) main.redefine(name, value);
  const values = await Promise.all(NAMES.map((name) => main.value(name).catch(() => "failed")));
  runtime.dispose();
  return values;
}

describe("any sequence of overrides, resets, moves and new sources", () => {
  for (let seed = 1; seed <= 100; seed++) {
    it(`ends with the values of a fresh stock runtime (seed ${seed})`, async () => {
      const choose = random(seed);
      const { below, pick } = choose;
      let source = randomNotebook(choose);
      const { page, notebook } = mount(
        `<nb-notebook id=n ${pick(["", "keep-alive"])}></nb-notebook>`,
        source.define,
      );
      const shown = [];

      // The model: the writes still standing, oldest first. A start puts them in the order of their ways.
      const WAYS = ["inputs", "attribute", "script"];
      let writes = [];
      const erase = (way, name) =>
        (writes = writes.filter((write) => write.way !== way || write.name !== name));
      const inputs = () =>
        Object.fromEntries(
          writes.filter(({ way }) => way === "inputs").map(({ name, value }) => [name, value]),
        );
      const send = {
        inputs: () => (notebook.inputs = inputs()),
        attribute: (name, value) =>
          value === undefined
            ? notebook.removeAttribute(`input-${name}`)
            : notebook.setAttribute(`input-${name}`, value),
        script: (name, value) =>
          value === undefined ? notebook.reset(name) : notebook.redefine(name, value),
      };
      notebook.addEventListener("nb-load", () =>
        writes.sort((a, b) => WAYS.indexOf(a.way) - WAYS.indexOf(b.way)),
      );

      let counter = 0;
      const override = () => {
        const write = { way: pick(WAYS), name: pick(NAMES), value: ++counter };
        erase(write.way, write.name).push(write);
        send[write.way](write.name, write.value);
      };
      const reset = () => {
        const { way, name } = pick(writes) ?? { way: "script", name: "a" };
        erase(way, name);
        send[way](name);
      };
      const attachCell = () => {
        const cell = element(`<nb-cell name="${pick([...NAMES, ...source.views, ...source.views])}">`);
        const parent = pick([notebook, page]);
        if (parent === page) cell.htmlFor = "n";
        shown.push(parent.appendChild(cell));
      };
      const steps = [
        ...[override, override, override, reset, attachCell, attachCell],
        () => shown.splice(below(shown.length), 1)[0]?.remove(),
        () => pick([() => notebook.remove(), () => page.append(notebook), () => page.append(notebook)])(),
        () => below(2) && (notebook.module = (source = randomNotebook(choose)).define),
      ];
      const pauses = [
        () => {},
        () => {},
        () => Promise.resolve(),
        nextTask,
        () => notebook.isConnected && notebook.settled().catch(() => {}),
      ];
      for (let i = 0; i < 40; i++) {
        pick(steps)();
        const pause = pick(pauses)();
        if (pause instanceof Promise) await pause;
      }
      page.append(notebook);
      await frames(1);
      await notebook.settled();

      const values = await stockValues(
        source.define,
        new Map(writes.map(({ name, value }) => [name, value])),
      );
      const expected = Object.fromEntries(NAMES.map((name, i) => [name, values[i]]));
      for (const { name, status, value } of shown) {
        if (name in expected)
          expect(status === "rejected" ? "failed" : value, `shown ${name}`).to.equal(expected[name]);
        else if (source.views.includes(name))
          expect(value.valueAsNumber, name).to.equal(expected[name.slice(-1)]);
      }
      expect(await Promise.all(NAMES.map((name) => notebook.value(name).catch(() => "failed")))).to.eql(
        values,
      );
    });
  }
});
