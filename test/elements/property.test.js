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

const DIGITS = ["1", "2", "3", "4"];
const dayOf = (n) => new Date(Date.UTC(2024, 0, n));

/** Each has a cell, the text that stands for the nth value, and that value. The first is the cell's own. */
const TYPED = {
  menu: [[["Inputs"], (Inputs) => Inputs.select(["1", "2", "3", "4"])], String, String],
  counts: [[["Inputs"], (Inputs) => Inputs.radio([1, 2, 3, 4], { value: 1 })], String, Number],
  loaded: [[["Inputs", "digits"], (Inputs, digits) => Inputs.select(digits)], String, String],
  boxes: [
    [["Inputs", "digits"], (I, digits) => I.checkbox(digits, { value: ["1"] })],
    String,
    (n) => [`${n}`],
  ],
  rows: [
    [["Inputs", "digits"], (I, digits) => I.select(new Map(digits.map((n) => [`row ${n}`, { n }])))],
    (n) => `row ${n}`,
    (n) => ({ n: `${n}` }),
  ],
  field: [[["html"], (html) => html`<input value="1" />`], String, String],
  slider: [[["Inputs"], (Inputs) => Inputs.range([0, 9], { value: 1 })], String, Number],
  picker: [[["Inputs"], (Inputs) => Inputs.date({ value: "2024-01-01" })], (n) => `2024-01-0${n}`, dayOf],
  start: [() => new Date("2024-01-01"), (n) => dayOf(n).toISOString(), dayOf],
};

describe("any sequence of typed overrides, with controls that come and go", () => {
  for (let seed = 1; seed <= 40; seed++) {
    it(`never gives a dependent a value that the control would not (seed ${seed})`, async () => {
      const { below, pick } = random(seed);
      const name = Object.keys(TYPED)[seed % Object.keys(TYPED).length];
      const [view, textOf, valueOf] = TYPED[name];
      const given = [];
      const { notebook, cells, events } = mount(
        `<nb-notebook cdn=/npm/><nb-cell name=user></nb-cell><nb-cell name=user></nb-cell></nb-notebook>`,
        {
          digits: () => nextTask().then(() => DIGITS),
          [name === "start" ? "x" : "viewof x"]: view,
          user: [["x"], (x) => (given.push(x), x)],
        },
      );
      const [input, control] = [element("<nb-input name=x>"), element('<nb-cell name="viewof x">')];
      const asJson = (n) => JSON.parse(JSON.stringify(valueOf(n)));
      const ways = {
        attribute: (n) =>
          n ? notebook.setAttribute("input-x", textOf(n)) : notebook.removeAttribute("input-x"),
        element: (n) => (n ? notebook.append(Object.assign(input, { value: textOf(n) })) : input.remove()),
        // JSON cannot name one of a menu's objects.
        ...(name !== "rows" && { inputs: (n) => (notebook.inputs = n ? { x: asJson(n) } : {}) }),
      };
      await notebook.ready;

      let [writes, own] = [[], 0];
      const write = () => {
        const [way, n] = [pick(Object.keys(ways)), below(5)];
        // Assigning `inputs` writes only what has changed.
        if (writes.some((each) => each.way === way && each.n === n)) return;
        writes = [...writes.filter((each) => each.way !== way), ...(n ? [{ way, n }] : [])];
        ways[way](n);
      };
      const steps = [
        ...[write, write, write],
        () => name !== "start" && (control.isConnected ? control.remove() : notebook.append(control)),
        () => {
          own = below(5);
          if (own) cells[1].setAttribute("input-x", textOf(own));
          else cells[1].removeAttribute("input-x");
        },
        () => notebook.redefine("digits", [...DIGITS]),
      ];
      for (let i = 0; i < 20; i++) {
        pick(steps)();
        await pick([() => {}, nextTask, () => notebook.settled()])();
      }
      await frames(1);
      await notebook.settled();

      const live = writes.at(-1)?.n ?? 1;
      expect(cells.map(({ value }) => value)).to.eql([valueOf(live), valueOf(own || live)]);
      expect([1, 2, 3, 4].map(valueOf)).to.deep.include.members(given);
      expect(events["nb-error"].map(({ error }) => error.message)).to.eql([]);
    });
  }
});
