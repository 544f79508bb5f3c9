// What the elements do, in the page and in a sandbox alike.

import { expect } from "@open-wc/testing";
import "../../../src/index.ts";
import {
  afterTest,
  failure,
  moduleText,
  mount,
  requestsFor,
  seen,
  serve,
  until,
} from "../../support/harness.js";
import { element, moveTo } from "../../support/notebooks.js";
import { bookOf, drawn, eventOf, eventually, inside, mountServed, move } from "../../support/sandbox.js";
import { script, serveSource } from "../../support/source.js";

const CELLS = {
  nodeSize: () => 2,
  "viewof year": () =>
    Object.assign(document.createElement("input"), { type: "range", max: 100, value: 10, ariaLabel: "year" }),
  total: [["nodeSize", "year"], (size, year) => size * year],
  rows: [["nodeSize"], (n) => [{ n, day: new Date(0) }]],
  label: [
    ["total"],
    (total) => Object.assign(document.createElement("p"), { textContent: `Total ${total}` }),
  ],
  chart: [
    ["DOM", "total"],
    (DOM, total) => Object.assign(DOM.svg(40, 30), { innerHTML: `<rect width="${total}" height="9"/>` }),
  ],
  broken: () => null.length,
  after: [["broken"], (broken) => broken],
};

for (const [mode, attribute] of [
  ["in the page", ""],
  ["in a sandbox", "sandbox"],
]) {
  async function shown(attributes, children = "", { cells = CELLS, after = "", ...options } = {}) {
    const markup = `<nb-notebook id=n SRC ${attribute} ${attributes}>${children}</nb-notebook>${after}`;
    const mounted = await mountServed(markup, cells, options);
    await mounted.notebook.settled();
    return mounted;
  }

  describe(`a notebook ${mode}`, () => {
    it("draws the chosen cells in order, and follows their coming, going and moving", async () => {
      const { notebook, cells, events } = await shown(
        "",
        "<nb-cell name=label>Loading</nb-cell><nb-cell name=nodeSize></nb-cell>",
      );
      expect([await drawn(notebook), seen(notebook)]).to.eql([
        ["Total 20", "nodeSize = 2"],
        attribute ? "" : "Total 20\n\nnodeSize = 2",
      ]);
      expect([notebook.status, cells.map((cell) => cell.getAttribute("status")), cells[1].value]).to.eql([
        "ready",
        ["fulfilled", "fulfilled"],
        2,
      ]);
      expect([events["nb-load"].length, events["nb-value"].map(({ name }) => name).sort()]).to.eql([
        1,
        ["label", "nodeSize"],
      ]);
      notebook.prepend(cells[1], element("<nb-cell name=total></nb-cell>"));
      await notebook.settled();
      expect(await drawn(notebook)).to.eql(["nodeSize = 2", "total = 20", "Total 20"]);
      cells[0].remove();
      cells[1].hidden = true;
      await notebook.settled();
      expect([await drawn(notebook), notebook.peek("label").status]).to.eql([["total = 20"], "idle"]);
    });

    it("shows the whole notebook from a bare tag, and a list from `cells`", async () => {
      const { notebook } = await mountServed(`<nb-notebook SRC ${attribute}></nb-notebook>`, {
        a: 1,
        _b: () => "b",
      });
      await notebook.settled();
      expect((await drawn(notebook)).slice(0, 2)).to.eql(["a = 1", '"b"']);
      notebook.cells = "1, a";
      await notebook.settled();
      expect(await drawn(notebook)).to.eql(['"b"', "a = 1"]);
    });

    it("has its overrides before anything runs, from attributes, `inputs`, <nb-input> and scripts", async () => {
      const cells = {
        ...Object.fromEntries(["a", "bigB", "c", "d"].map((name) => [name, () => (self.ran = true)])),
        all: [["a", "bigB", "c", "d"], (...all) => all],
      };
      const markup = `<nb-notebook SRC ${attribute} inputs='{"a": [1]}' input-big-b=2><nb-input name=c src=data:text/csv,n%0A3 type=csv></nb-input><nb-cell name=all></nb-cell></nb-notebook>`;
      const { notebook } = await mountServed(markup, cells);
      (await notebook.ready).redefine("d", new Map([[4, new Date(0)]]));
      expect(await notebook.value("all")).to.eql([[1], 2, [{ n: 3 }], new Map([[4, new Date(0)]])]);
      expect(await inside(notebook, () => self.ran)).to.equal(undefined);
    });

    it("answers after any change already made, and is pending until then", async () => {
      const { notebook, cell } = await shown("", "<nb-cell name=total></nb-cell>");
      notebook.setAttribute("input-node-size", 5);
      expect([notebook.peek("total").status, cell.status, notebook.peek("year").value]).to.eql([
        "pending",
        "pending",
        10,
      ]);
      expect(await notebook.value("total")).to.equal(50);
      notebook.redefine("nodeSize", Promise.resolve(7));
      expect([await notebook.value("total"), notebook.peek("total").value, cell.value]).to.eql([70, 70, 70]);
      notebook.reset();
      expect(await notebook.value("total")).to.equal(50);
      notebook.removeAttribute("input-node-size");
      expect(await notebook.value("total")).to.equal(20);
    });

    it("has `has`, `peek` and `graph` at once, and runs nothing for them", async () => {
      const { notebook } = await shown("cells=total");
      expect(["rows", "viewof year", "d3", "none"].map((name) => notebook.has(name))).to.eql([
        true,
        true,
        false,
        false,
      ]);
      expect(["rows", "none", "total"].map((name) => notebook.peek(name).status)).to.eql([
        "idle",
        "missing",
        "fulfilled",
      ]);
      expect(notebook.graph()[3]).to.deep.include({
        name: "total",
        index: 3,
        kind: "cell",
        dependencies: ["nodeSize", "year"],
      });
    });

    it("tells a watcher of each value, also of a cell that comes later", async () => {
      const { notebook } = await shown("");
      const states = [];
      const stop = notebook.watch("rows", ({ status, value }) => states.push(value?.[0].n ?? status));
      await notebook.settled();
      notebook.redefine("nodeSize", 3);
      await notebook.settled();
      stop();
      expect(states.filter((state) => state !== "pending")).to.eql([2, 3]);
      expect(states[0]).to.equal("pending");
      const later = until(notebook, "later", ({ value }) => value);
      expect(await notebook.defineSource("const later = nodeSize + 1")).to.eql({
        names: ["later"],
        error: undefined,
      });
      expect((await later).value).to.equal(4);
    });

    it("defines and removes cells", async () => {
      const { notebook } = await shown("");
      const factor = 100;
      notebook.define("scaled", ["total"], (total) => total * factor);
      expect([notebook.has("scaled"), await notebook.value("scaled")]).to.eql([true, 2000]);
      expect(await notebook.evaluate("scaled", { nodeSize: 1 })).to.equal(1000);
      notebook.undefine("scaled");
      expect(notebook.has("scaled")).to.equal(false);
      await failure(notebook.value("scaled"), "unknown-cell");
      expect((await notebook.defineSource("1 +")).error.message).to.match(/line 1, column 4/);
    });

    it("answers what-ifs, and shows a copy under a cell's own inputs", async () => {
      const { notebook, cells } = await shown(
        "",
        "<nb-cell name=total></nb-cell><nb-cell name=total input-year=3></nb-cell>",
      );
      expect(await notebook.sweep("total", [{ nodeSize: 1 }, { year: 1 }])).to.eql([10, 2]);
      const total = notebook.callable("total");
      expect([total.parameters, await total.defaults(), await total({ year: 4 })]).to.eql([
        ["nodeSize", "year"],
        { nodeSize: 2, year: 10 },
        8,
      ]);
      cells[1].inputs = { nodeSize: 7 };
      await notebook.settled();
      expect([await drawn(notebook), cells[1].value]).to.eql([["total = 20", "total = 21"], 21]);
      const controller = new AbortController();
      const never = notebook.evaluate("total", { year: 1 }, controller).catch((reason) => reason);
      controller.abort("enough");
      expect(await never).to.equal("enough");
    });

    it("keeps a view in step, and tells of a person's change alone", async () => {
      const { notebook, cell, events } = await shown(
        "input-year=30",
        '<nb-cell name="viewof year"></nb-cell><nb-cell name=label></nb-cell>',
      );
      expect(await inside(notebook, (element) => element.querySelector("input").value)).to.equal("30");
      await move(notebook, 40);
      await notebook.settled();
      expect(await drawn(notebook)).to.eql(["Total 80"]);
      expect(
        events["nb-view-change"].map(({ target, name, value }) => [target === cell, name, value]),
      ).to.eql([[true, "year", 40]]);
    });

    it("follows a control of the page, and feeds another notebook", async () => {
      const after = "<input id=size type=number value=3>";
      const { page, folder } = await shown("", "<nb-input name=nodeSize from=size></nb-input>", {
        after,
      });
      const other = page.appendChild(
        element(
          `<nb-notebook src=${folder}><nb-input name=nodeSize from=n cell=total></nb-input></nb-notebook>`,
        ),
      );
      expect(await other.value("total")).to.equal(300);
      moveTo(page.querySelector("#size"), 4);
      await until(other, "total", ({ value }) => value === 400);
    });

    it("reports each failure once, with its code and its cause", async () => {
      const children =
        "<nb-cell name=after></nb-cell><nb-cell name=totl></nb-cell><nb-cell name=broken><b slot=error>Sorry</b></nb-cell>";
      const { notebook, cells, events } = await shown("input-typo=1", children);
      const error = await failure(notebook.value("after"), "cell");
      expect([error.cell, error.cause.name, cells.map(({ status }) => status)]).to.eql([
        "after",
        "TypeError",
        ["rejected", "missing", "rejected"],
      ]);
      expect(events["nb-error"].map(({ error }) => error.cell).sort()).to.eql([
        "after",
        "broken",
        "totl",
        "typo",
      ]);
      expect((await drawn(notebook)).join()).to.contain('Did you mean "total"');
      expect(seen(notebook)).to.contain("Sorry").and.contain('no cell named "typo"');
      expect(() => notebook.redefine("nodesize", 1)).to.throw('Did you mean "nodeSize"');
    });

    it("reports an override that a control refuses, for as long as it is there", async () => {
      const { notebook, events } = await shown("input-year=many", '<nb-cell name="viewof year"></nb-cell>');
      expect([events["nb-error"].map(({ error }) => error.code), seen(notebook)]).to.satisfy(
        ([codes, text]) => String(codes) === "bad-input" && text.includes("many"),
      );
      notebook.setAttribute("input-year", 5);
      expect([await notebook.value("year"), seen(notebook)]).to.eql([5, ""]);
    });

    it("names the cells that a time-out waits for", async () => {
      const { notebook } = await shown("", "", { cells: { never: () => new Promise(() => {}), a: 1 } });
      afterTest(notebook.watch("never", () => {}));
      await notebook.value("a");
      expect((await failure(notebook.settled({ timeout: 1 }), "timeout")).message).to.contain('"never"');
    });

    it("shows text, a table and a check anywhere in the page", async () => {
      const after = `<p lang=de>Es sind <nb-cell for=n name=total as=text input-year=600></nb-cell>.</p>
        <nb-cell for=n name=rows as=table show-source></nb-cell><nb-check for=n name=total expect=30></nb-check>`;
      const { page, notebook, cells } = await shown("", "", { after });
      const read = () => [
        seen(page.querySelector("p")),
        seen(page.querySelector("td")),
        page.querySelector("nb-check").status,
      ];
      expect(read()).to.eql(["Es sind 1.200.", "2", "wrong"]);
      expect(cells[1].shadowRoot.querySelector("code").textContent).to.contain("[{ n, day:");
      notebook.redefine("nodeSize", 3);
      await notebook.settled();
      expect(read()).to.eql(["Es sind 1.800.", "3", "right"]);
    });

    it("exports pictures and data", async () => {
      const { cell } = await shown("", "<nb-cell name=chart input-node-size=3 actions=csv:rows></nb-cell>");
      const [svg, png, csv] = await Promise.all(["svg", "png", "csv"].map((format) => cell.export(format)));
      expect([svg.type, png.type, await csv.text()]).to.eql([
        "image/svg+xml",
        "image/png",
        "n,day\r\n3,1970-01-01\r\n",
      ]);
      expect(await svg.text()).to.contain('<rect width="30"');
      expect((await createImageBitmap(png)).height).to.be.within(30, 80);
      await failure(cell.export("csv:total"), "bad-input");
    });

    it("keeps its views in the address", async () => {
      const start = location.href;
      afterTest(() => history.replaceState(null, "", start));
      history.replaceState(null, "", `${start}&n.year=30&n.nodeSize=9`);
      const { notebook } = await shown('sync-url cells="viewof year, total"');
      expect(await notebook.value("total")).to.equal(60);
      await move(notebook, 31);
      await eventually(() => location.href === `${start}&n.year=31&n.nodeSize=9`);
      history.replaceState(null, "", start);
      dispatchEvent(new PopStateEvent("popstate"));
      expect(await notebook.value("total")).to.equal(20);
    });

    it("gives cells its width, and runs their effects", async () => {
      const cells = {
        ...CELLS,
        room: [["width"], (width) => width],
        _update: [["label"], (label) => void (label.textContent = "Updated")],
      };
      const { notebook } = await shown('effects style="width: 300px" cells="room, label"', "", { cells });
      expect(await drawn(notebook)).to.eql(["room = 300", "Updated"]);
      notebook.style.width = "200px";
      await until(notebook, "room", ({ value }) => value === 200);
    });

    it("reads attachments, libraries and replacements from a host with no CORS headers", async () => {
      const cells = {
        sum: [["FileAttachment", "d3"], async (F, d3) => d3.sum(await F("a.csv").csv(), (row) => +row.n)],
        byUrl: [["FileAttachment", "d3"], async (F, d3) => (await d3.csv(await F("a.csv").url())).length],
        pixels: [["FileAttachment"], async (F) => (await F("dot.svg").image()).width],
        given: [
          ["FileAttachment", "token"],
          async (F, token) => (await F("blob").text()) + (await F("url").text()) + token,
        ],
        lost: [["FileAttachment"], (F) => F("lost.csv").text()],
      };
      const dot = {
        body: '<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"/>',
        type: "image/svg+xml",
      };
      const files = { blob: new Blob(["a"]), url: `${await serve({ other: "b" })}other` };
      const { notebook } = await shown("", "", {
        cells,
        files: { "a.csv": "n\n1\n2", "dot.svg": dot },
        properties: { files, builtins: { token: "c" } },
      });
      expect(
        await Promise.all(["sum", "byUrl", "pixels", "given"].map((name) => notebook.value(name))),
      ).to.eql([3, 2, 7, "abc"]);
      expect((await failure(notebook.value("lost"), "load")).message).to.match(/"lost\.csv".*HTTP 404/);
      notebook.files = { ...files, blob: new Blob(["z"]) };
      expect(await notebook.value("given")).to.equal("zbc");
    });

    it("runs every format, with its imports", async () => {
      const link = (from) =>
        `import lib from "${from}"; ${moduleText({ b: [["a"], (a) => a + 1] }, `(main, runtime) => main.import("a", runtime.module(lib))`)}`;
      const lazy = `(main, runtime) => {
        main.define("module 1", async () => runtime.module((await import("./lib/a.js")).default));
        main.define("a", ["module 1", "@variable"], (module, self) => self.import("a", module));
      }`;
      const folder = await serve({
        "lib/a.js": moduleText({ a: 1 }),
        "lib/one.js": 'export { default } from "./ring.js"; export const one = 1;',
        "lib/ring.js": 'import { one } from "./one.js"; export default () => one;',
        "index.js": link("./lib/a.js"),
        "v4.js": moduleText({ b: [["a"], (a) => a + 1] }, lazy),
        "v1.js": 'export default {id: "m", modules: [{id: "m", variables: [{name: "b", value: () => 2}]}]}',
        "source.html": `<notebook>${script('import {a} from "./lib/a.js" with {type: "observable"}; import one from "./lib/one.js";')}${script(['type="text/x-typescript"', "const b: number = a + one();"])}</notebook>`,
      });
      for (const src of [
        folder,
        folder.slice(0, -1),
        ...["v4.js", "v1.js", "source.html"].map((name) => folder + name),
      ]) {
        const { notebook } = mount(`<nb-notebook id=n src=${src} ${attribute}></nb-notebook>`);
        expect(await notebook.value("b"), src).to.equal(2);
      }
    });

    it("takes cells from a template, with a source or without", async () => {
      const template = `<template>${script("const own = 6 * 7")}${script(['type="text/markdown" output="words"', "**${own}**"])}</template>`;
      const { notebook } = await shown("cells=words", template);
      expect(await drawn(notebook)).to.eql(["42"]);
      const alone = mount(`<nb-notebook ${attribute}>${template}</nb-notebook>`).notebook;
      await alone.settled();
      expect([alone.peek("own").value, alone.querySelectorAll("nb-cell[status=fulfilled]").length]).to.eql([
        42, 2,
      ]);
      alone.querySelector("template").content.querySelector("script").textContent = "const own = 1";
      expect(await alone.value("own")).to.equal(1);
    });

    it("knows a source cell by its id, and shows what it displays", async () => {
      const src = await serveSource([["id=top", "const a = 1, b = 2; display('shown');"]]);
      const { notebook, cell } = mount(
        `<nb-notebook src=${src} ${attribute}><nb-cell name=top></nb-cell></nb-notebook>`,
      );
      await notebook.settled();
      expect([notebook.has("top"), cell.status, await notebook.value("b")]).to.eql([true, "fulfilled", 2]);
    });

    it("says why it did not load, and loads on a second try", async () => {
      const folder = await serve({});
      const { notebook, events } = mount(`<nb-notebook src=${folder} cells=a ${attribute}></nb-notebook>`);
      expect((await failure(notebook.ready, "load")).message).to.contain("HTTP 404");
      expect([notebook.status, events["nb-error"].length, seen(notebook)]).to.satisfy(
        ([status, count, text]) => status === "error" && count === 1 && text.includes("404"),
      );
      notebook.src = await serve({ "index.js": bookOf({ a: 1 }) });
      await notebook.settled();
      expect([await drawn(notebook), (await requestsFor(`${notebook.src}index.js`)).length]).to.eql([
        ["a = 1"],
        1,
      ]);
    });

    it("ends when it is removed, and starts again with its overrides when it comes back", async () => {
      const { page, notebook } = await shown("cells=total");
      notebook.redefine("nodeSize", 3);
      const live = await notebook.ready;
      notebook.remove();
      await failure(notebook.value("total"), "disposed");
      await failure(live.value("total"), "disposed");
      const loaded = eventOf(notebook, "nb-load");
      page.append(notebook);
      await loaded;
      expect(await notebook.value("total")).to.equal(30);
    });
  });
}
