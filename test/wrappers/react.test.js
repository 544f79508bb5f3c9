import { expect } from "@open-wc/testing";
import * as react18 from "/bundles/react-18.js";
import * as react19 from "/bundles/react-19.js";
import {
  afterTest,
  collectWarnings,
  moduleText,
  mount,
  nextTask,
  requestsFor,
  seen,
  serve,
  stub,
  untilSeen,
} from "../support/harness.js";
import { compile, counted, moveTo, slider, ticker } from "../support/notebooks.js";

for (const [major, { React, wrapper, createPortal, createRoot, flushSync, hydrateRoot, renderToString }] of [
  ["18", react18],
  ["19", react19],
]) {
  const { createElement: h, createRef, StrictMode, useState } = React;
  const { Cell, Notebook, useCell, useNotebook } = wrapper;

  /** Renders in StrictMode. `render` renders again, and waits for the notebooks. */
  function start() {
    const { page } = mount("");
    const root = createRoot(page);
    afterTest(() => root.unmount());
    const render = async (tree) => {
      flushSync(() => root.render(h(StrictMode, null, tree)));
      await Promise.allSettled(
        [...page.querySelectorAll("nb-notebook")].map((notebook) => notebook.settled()),
      );
      await nextTask();
    };
    return { page, render };
  }

  function State({ name }) {
    const { status, value, error } = useCell(name);
    return h("output", null, `${status} ${error?.code ?? value}`);
  }

  describe(`React ${major}`, () => {
    let warnings;
    beforeEach(() => void (warnings = collectWarnings()));
    afterEach(() => expect(warnings, warnings.join("\n")).to.be.empty);

    it("gives a figure its props, and takes them away", async () => {
      const { page, render } = start();
      const module = compile({ rate: 0.25, rows: () => [{ n: 1 }] });
      const figures = (text, table) =>
        h(
          Notebook,
          { module, words: { download: "Laden" }, syncUrl: false },
          h(Cell, { name: "rate", as: "text", ...text }),
          h(Cell, { name: "rows", as: "table", ...table }),
        );
      const parts = () =>
        Array.from(
          page.querySelector("[name=rows]").shadowRoot.querySelectorAll("[part=download], [part=copy]"),
          (button) => button.textContent,
        );
      await render(
        figures({ format: { style: "percent" } }, { actions: true, showSource: true, alt: "Rows" }),
      );
      expect([seen(page.querySelector("nb-cell")), parts()]).to.eql(["25%", ["Laden", "Copy"]]);
      expect(page.querySelector("[name=rows] > .nb-output").getAttribute("aria-label")).to.equal("Rows");
      await render(figures({}, { actions: false, showSource: false }));
      expect([seen(page.querySelector("nb-cell")), parts()]).to.eql(["0.25", []]);
    });

    it("runs a notebook in a sandbox, with its inputs and its hooks", async () => {
      const { page, render } = start();
      const src = await serve({
        "index.js": moduleText({ a: 1, b: [["a"], (a) => `${a} in ${self.origin}`] }),
      });
      for (const a of [2, 3]) {
        await render(
          h(Notebook, { src, sandbox: true, inputs: { a } }, h(Cell, { name: "a" }), h(State, { name: "b" })),
        );
        await untilSeen(page, RegExp(`^fulfilled ${a} in null$`));
      }
      expect([page.querySelectorAll("iframe").length, page.querySelector("nb-cell").value]).to.eql([1, 3]);
    });

    it("runs each cell once in StrictMode, with its inputs in place first", async () => {
      const [a, b] = [counted(() => 1), counted((a) => a.size)];
      const { page, render } = start();
      const module = compile({ a, b: [["a"], b] });
      await render(
        h(
          Notebook,
          { module, inputs: { a: new Set([1, 2]) } },
          h(Cell, { name: "b" }),
          h(State, { name: "b" }),
        ),
      );
      expect([React.version.slice(0, 2), seen(page), a.runs, b.runs]).to.eql([
        major,
        "b = 2\nfulfilled 2",
        0,
        1,
      ]);
    });

    it("computes nothing for equal inputs, only dependents for a changed key, and resets a dropped one", async () => {
      const [x, y, loads] = [counted((a) => a.length), counted((b) => b), []];
      const module = compile({ a: () => [], b: 0, x: [["a"], x], y: [["b"], y] });
      const { page, render } = start();
      const step = async (inputs, more) => {
        await render(
          h(Notebook, { module, inputs, cells: ["x", "y"], files: {}, onLoad: () => loads.push(1), ...more }),
        );
        return [x.runs, y.runs, seen(page).replace(/\s+/g, " ")];
      };
      expect(await step({ a: [1], b: 1 })).to.eql([1, 1, "x = 1 y = 1"]);
      expect(await step({ a: [1], b: 1 }, { effects: true, keepAlive: true, id: "n" })).to.eql([
        1,
        1,
        "x = 1 y = 1",
      ]);
      expect(await step({ a: [1], b: 2 })).to.eql([1, 2, "x = 1 y = 2"]);
      expect(await step({ b: 2 })).to.eql([2, 2, "x = 0 y = 2"]);
      expect(await step(undefined)).to.eql([2, 3, "x = 0 y = 0"]);
      expect(loads).to.have.length(1);
    });

    it("restarts for a new src, and stops when it unmounts", async () => {
      const [tick, src] = [ticker(), await serve({ "index.js": moduleText({ a: "served" }) })];
      const { page, render } = start();
      await render(h(Notebook, { src }));
      expect(seen(page)).to.equal('a = "served"');
      await render(h(Notebook, { module: compile({ tick }) }));
      expect(seen(page)).to.match(/^tick = /);
      await render(null);
      await tick.stopped;
    });

    it("passes other props on as attributes, and gives the elements to refs", async () => {
      const [notebook, cell, module] = [
        createRef(),
        createRef(),
        compile({ flag: () => true, rows: 0, _anonymous: 7 }),
      ];
      const { page, render } = start();
      const props = {
        ref: notebook,
        module,
        className: "wide",
        style: { width: 10 },
        "input-flag": false,
        "input-rows": [1],
      };
      await render(
        h(
          Notebook,
          props,
          h(Cell, { ref: cell, index: 2, hidden: false }),
          h(Cell, { name: "flag", hidden: true }),
        ),
      );
      expect([
        notebook.current.className,
        notebook.current.style.width,
        seen(page),
        cell.current.value,
      ]).to.eql(["wide", "10px", "7", 7]);
      expect([await notebook.current.value("flag"), await notebook.current.value("rows")]).to.eql([
        false,
        [1],
      ]);
    });

    it("keeps state and a view in step, with the latest handlers", async () => {
      const [y, heard] = [counted((x) => x * 2), []];
      const module = compile({ "viewof x": slider, y: [["x"], y] });
      function App() {
        const [x, setX] = useState(5);
        const onValue = ({ name, value }) => name === "y" && heard.push(value);
        const onViewChange = ({ value }) => (heard.push(`from ${x}`), setX(value));
        return h(
          Notebook,
          { module, inputs: { x }, onValue, onViewChange },
          h(Cell, { name: "viewof x" }),
          h(Cell, { name: "y" }),
          `x is ${x}`,
        );
      }
      const { page, render } = start();
      await render(h(App));
      for (const x of [6, 7]) {
        moveTo(page.querySelector("input"), x);
        await untilSeen(page, new RegExp(`y = ${x * 2}\\s+x is ${x}`));
        await page.firstChild.settled();
      }
      expect([heard, y.runs]).to.eql([[10, "from 5", 12, "from 6", 14], 3]);
    });

    it("does not undo what a person has done since, when a view's value comes back late", async () => {
      const module = compile({ "viewof x": slider });
      const { page, render } = start();
      const show = (x) => render(h(Notebook, { module, inputs: { x }, cells: "viewof x" }));
      await show(1);
      const input = page.querySelector("input");
      stub(performance, "now", () => 0);
      for (const x of [2, 3]) moveTo(input, x);
      const positions = [];
      for (const x of [2, 2, 3, 2]) positions.push(await show(x).then(() => input.valueAsNumber));
      expect(positions).to.eql([3, 3, 3, 2]);
    });

    it("gives a cell a copy for inputs of its own", async () => {
      const module = compile({ a: 1, y: [["a"], (a) => a * 2] });
      const { page, render } = start();
      await render(
        h(
          Notebook,
          { module },
          [2, 3].map((a) => h(Cell, { key: a, name: "y", inputs: { a }, fit: a > 2 })),
        ),
      );
      expect(seen(page).split(/\n+/)).to.eql(["y = 4", "y = 6"]);
    });

    it("keeps notebooks and cells running through a keyed reordering", async () => {
      const run = counted(() => 1);
      const module = compile({ a: run, b: run });
      const { page, render } = start();
      const tree = (keys) =>
        keys.map((key) =>
          h(
            Notebook,
            { key, module, id: key },
            keys.map((name) => h(Cell, { key: name, name })),
          ),
        );
      await render(tree(["a", "b"]));
      await render(tree(["b", "a"]));
      expect([run.runs, page.firstChild.id, seen(page.firstChild).split(/\n+/)]).to.eql([
        4,
        "b",
        ["b = 1", "a = 1"],
      ]);
    });

    it("reaches a cell in a portal, even one inside another notebook, and shows no others", async () => {
      const [heard, other] = [
        [],
        mount(`<nb-notebook id=other><aside></aside></nb-notebook>`, { a: "other" }),
      ];
      const aside = other.page.querySelector("aside");
      const { page, render } = start();
      const props = { module: compile({ a: 1, b: 2 }), onValue: ({ value }) => heard.push(value) };
      await render(h(Notebook, props, createPortal(h(Cell, { name: "a" }), aside)));
      expect([seen(page), seen(aside), heard]).to.eql(["", "a = 1", [1]]);
    });

    it("finds a notebook by id, and does not hear one that is nested", async () => {
      const heard = [];
      const onValue = ({ value }) => heard.push(value);
      const { page, render } = start();
      const inner = h(Notebook, { id: "inner", module: compile({ a: "inner" }) }, h(Cell, { name: "a" }));
      await render(
        h(
          Notebook,
          { module: compile({ a: "outer" }), onValue },
          inner,
          h(Cell, { name: "a", htmlFor: "inner" }),
          h(Cell, { name: "a" }),
        ),
      );
      expect([seen(page).match(/inner|outer/g), heard]).to.eql([["inner", "inner", "outer"], ["outer"]]);
    });

    it("leaves the output alone when the placeholder changes", async () => {
      const module = compile({ "viewof x": slider });
      const { page, render } = start();
      const tree = (placeholder) => h(Notebook, { module }, h(Cell, { name: "viewof x" }, placeholder));
      await render(tree("Loading"));
      const input = page.querySelector("input");
      input.focus();
      for (const placeholder of ["Wait", h("b", null, "Wait"), null, "Again"])
        await render(tree(placeholder));
      expect([document.activeElement === input, seen(page)]).to.eql([true, ""]);
    });

    it("gives failures to onError and useCell, and stays mounted", async () => {
      const codes = [];
      const onError = ({ error }) => codes.push(error.code);
      const { page, render } = start();
      const tree = (source) =>
        h(
          Notebook,
          { ...source, onError },
          h(Cell, { name: "a" }),
          h(State, { name: "a" }),
          h(State, { name: "nope" }),
        );
      const outputs = () => [...page.querySelectorAll("output")].map(seen);
      await render(tree({ src: await serve({}) }));
      expect(outputs()).to.eql(["rejected load", "rejected load"]);
      await render(tree({ module: compile({ a: () => null.x }), inputs: { typo: 1 } }));
      expect([outputs(), codes]).to.eql([
        ["rejected cell", "missing undefined"],
        ["load", "unknown-cell", "cell"],
      ]);
    });

    it("keeps a hook's last value while pending, follows its name, and lets its cell stop", async () => {
      const tick = ticker();
      const module = compile({ a: 1, slow: [["a"], (a) => (a === 1 ? a : new Promise(() => {}))], tick });
      let notebook;
      const Grab = () => void (notebook = useNotebook());
      const { page, render } = start();
      await render(h(Notebook, { module }, h(Grab), h(State, { name: "tick" })));
      await render(h(Notebook, { module }, h(Grab), h(State, { name: "slow" })));
      await tick.stopped;
      expect([notebook, seen(page)]).to.eql([page.firstChild, "fulfilled 1"]);
      notebook.redefine("a", 2);
      await untilSeen(page, /^pending 1$/);
    });

    it("lets the component that renders the notebook use a cell, and says when there is none", async () => {
      const module = compile({ a: 1 });
      function App() {
        const [notebook, setNotebook] = useState(null);
        return h(Notebook, { module, ref: setNotebook }, `a is ${useCell("a", notebook).value}`);
      }
      const { page, render } = start();
      await render(h(App));
      await untilSeen(page, /^a is 1$/);
      expect(() => renderToString(h(State, { name: "a" }))).to.throw(
        /useCell must be called in a component inside/,
      );
    });

    it("hydrates its server markup however late, and starts only then, with all its props", async () => {
      const folder = await serve({ "index.js": moduleText({ n: 0, f: 0, y: [["n", "f"], (n, f) => f(n)] }) });
      const inputs = { n: 2, f: (n) => n * 10 };
      const tree = h(
        StrictMode,
        null,
        h(
          Notebook,
          { src: folder, inputs, effects: true },
          h(Cell, { name: "y" }, "Loading"),
          h(State, { name: "y" }),
        ),
      );
      const { page } = mount(renderToString(tree));
      await nextTask();
      expect([
        page.firstChild.getAttribute("inputs"),
        seen(page),
        await requestsFor(`${folder}index.js`),
      ]).to.eql(['{"n":2}', "Loadingpending undefined", []]);

      const served = page.firstChild;
      const root = hydrateRoot(page, tree, { onRecoverableError: (error) => warnings.push(error) });
      afterTest(() => root.unmount());
      await untilSeen(page, /^y = 20\s+fulfilled 20$/);
      expect([page.firstChild === served, served.effects]).to.eql([true, true]);
    });
  });
}
