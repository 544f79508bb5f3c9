import { expect } from "@open-wc/testing";
import "../../src/index.ts";
import { frames, mount, nextTask } from "../support/harness.js";
import { element } from "../support/notebooks.js";
import { NAMES, randomNotebook, stockValues } from "../support/random-notebooks.js";
import { random } from "../support/random.js";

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
