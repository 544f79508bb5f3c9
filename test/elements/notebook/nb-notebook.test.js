import { expect, oneEvent } from "@open-wc/testing";
import { NbLoadEvent } from "../../../src/index.ts";
import {
  failure,
  frames,
  moduleText,
  mount,
  nextTask,
  put,
  requestsFor,
  seen,
  serve,
  stub,
} from "../../support/harness.js";
import { compile, counted, element, moveTo, slider, ticker } from "../../support/notebooks.js";

const names = (notebook) => [...notebook.querySelectorAll("nb-cell")].map((cell) => cell.name ?? cell.index);

describe("loading", () => {
  it("goes from idle through loading to ready, and sends nb-load before any cell runs", async () => {
    const a = counted(() => 1);
    const { notebook } = mount(`<nb-notebook cells=a></nb-notebook>`);
    const status = () => [notebook.status, notebook.getAttribute("status")];
    expect(status()).to.eql(["idle", "idle"]);
    notebook.module = compile({ a });
    expect(status()).to.eql(["loading", "loading"]);
    notebook.addEventListener("nb-load", () => notebook.redefine("a", 2));
    expect(await oneEvent(notebook, "nb-load")).to.be.instanceOf(NbLoadEvent);
    await notebook.settled();
    expect([status(), seen(notebook), a.runs]).to.eql([["ready", "ready"], "a = 2", 0]);
  });

  it("holds calls made before it has a source or a place in the page", async () => {
    const { page } = mount("");
    const notebook = Object.assign(document.createElement("nb-notebook"), { id: "early" });
    const [a, statuses] = [counted(() => 1), []];
    notebook.redefine("a", 5);
    notebook.define("b", ["a"], (a) => a * 2);
    notebook.watch("b", ({ status }) => statuses.at(-1) === status || statuses.push(status));
    const value = notebook.value("b");
    expect([notebook.has("a"), notebook.graph(), notebook.peek("a")]).to.eql([false, [], { status: "idle" }]);
    notebook.module = compile({ a });
    page.append(notebook);
    expect([await value, a.runs, statuses]).to.eql([10, 0, ["idle", "pending", "fulfilled"]]);
  });

  it("lets the newest source win, also for calls that were waiting", async () => {
    const slow = Promise.withResolvers();
    const { notebook, events } = mount(`<nb-notebook cells=a></nb-notebook>`, null, { module: slow.promise });
    const [ready, value] = [notebook.ready, notebook.value("a")];
    notebook.module = compile({ a: "new" });
    expect([await value, await ready]).to.eql(["new", await notebook.ready]);
    slow.resolve(compile({ a: "old" }));
    await nextTask();
    expect([seen(notebook), events["nb-load"].length]).to.eql(['a = "new"', 1]);
  });

  it("stops the old notebook for a new source, whether src or module came last", async () => {
    const [tick, folder] = [ticker(), await serve({ "index.js": moduleText({ a: "served" }) })];
    const { notebook } = mount(`<nb-notebook cells=a></nb-notebook>`, { a: tick });
    await notebook.settled();
    notebook.src = folder;
    expect(await notebook.value("a")).to.equal("served");
    await tick.stopped;
    notebook.module = compile({ a: "given" });
    expect(await notebook.value("a")).to.equal("given");
    notebook.src = "./never/";
    Object.assign(notebook, { module: compile({ a: "first" }), src: folder });
    expect(await notebook.value("a")).to.equal("served");
    notebook.module = undefined;
    expect(await notebook.value("a")).to.equal("served");
    notebook.removeAttribute("src");
    expect([notebook.status, seen(notebook)]).to.eql(["idle", ""]);
  });

  it("keeps a script's overrides for a new source, less those that it has no cell for", async () => {
    const { notebook, events } = mount(`<nb-notebook id=n></nb-notebook>`, { a: 1, b: 2 });
    await notebook.ready;
    notebook.redefine({ a: 5, b: 6 });
    notebook.module = compile({ a: 1 });
    expect([await notebook.value("a"), events["nb-error"]]).to.eql([5, []]);
  });

  it("shows and sends a failure once, and tries again when src is set again", async () => {
    const src = `${await serve({})}index.js`;
    const markup = `<nb-notebook id=n src="${src}"><nb-cell name=a>Loading…</nb-cell></nb-notebook><nb-cell for=n name=a></nb-cell>`;
    const { notebook, cells, events } = mount(markup);
    const { message } = await failure(notebook.value("a"), "load");
    expect([notebook.status, cells[0].status, events["nb-error"].length]).to.eql(["error", "rejected", 1]);
    expect([seen(notebook), seen(cells[1])]).to.eql([message, message]);

    await put(src, moduleText({ a: 1 }));
    notebook.src = src;
    await notebook.settled();
    expect([seen(notebook), seen(cells[1])]).to.eql(["a = 1", "a = 1"]);
  });

  it("counts loading in the time-out of settled", async () => {
    const { notebook } = mount(`<nb-notebook></nb-notebook>`, null, { module: new Promise(() => {}) });
    expect((await failure(notebook.settled({ timeout: 5 }), "timeout")).message).to.contain(
      "the notebook to load",
    );
  });

  it("loads lazily when a distant cell of its nears the viewport", async () => {
    const src = `${await serve({ "index.js": moduleText({ a: 1 }) })}index.js`;
    const gap = `<div style="height: 400vh"></div>`;
    const { notebook, cell } = mount(
      `${gap}<nb-cell for=n name=a></nb-cell>${gap}<nb-notebook id=n loading=lazy src="${src}"></nb-notebook>`,
    );
    await frames(3);
    expect([notebook.status, await requestsFor(src)]).to.eql(["idle", []]);
    cell.scrollIntoView();
    await oneEvent(cell, "nb-value");
    scrollTo(0, 0);
  });
});

describe("leaving the page", () => {
  it("keeps the notebook on a move, disposes it on removal, and starts again on return", async () => {
    const tick = ticker();
    const run = counted(tick);
    const { page, notebook } = mount(`<nb-notebook cells=tick></nb-notebook><section></section>`, {
      tick: run,
    });
    await notebook.settled();
    page.querySelector("section").append(notebook);
    await frames(2);
    expect([run.runs, notebook.status]).to.eql([1, "ready"]);
    notebook.remove();
    await tick.stopped;
    expect(notebook.status).to.equal("idle");
    await failure(notebook.value("tick"), "disposed");
    page.append(notebook);
    await notebook.settled();
    expect(run.runs).to.equal(2);
    expect(seen(notebook)).to.match(/^tick = \d+$/);
  });

  it("drops a load that is under way", async () => {
    const [slow, a] = [Promise.withResolvers(), counted(() => 1)];
    const { notebook } = mount(`<nb-notebook></nb-notebook>`, null, { module: slow.promise });
    const value = notebook.value("a");
    notebook.remove();
    await failure(value, "disposed");
    slow.resolve(compile({ a }));
    await nextTask();
    expect([a.runs, notebook.status]).to.eql([0, "idle"]);
  });

  it("pauses with keep-alive, and goes on where it was", async () => {
    const [tick, view] = [ticker(), counted(slider)];
    const { page, notebook } = mount(`<nb-notebook keep-alive cells="tick, viewof x, x"></nb-notebook>`, {
      tick,
      "viewof x": view,
    });
    moveTo(await notebook.value("viewof x"), 9);
    await notebook.settled();
    notebook.remove();
    await nextTask();
    const paused = tick.frames;
    await frames(3);
    expect(tick.frames).to.equal(paused);
    page.append(notebook);
    await frames(3);
    expect(tick.frames).to.be.above(paused);
    expect([await notebook.value("x"), view.runs]).to.eql([9, 1]);

    notebook.remove();
    await nextTask();
    notebook.keepAlive = false;
    await tick.stopped;
  });

  it("stops when the notebook that ready gave is disposed", async () => {
    const { notebook } = mount(`<nb-notebook></nb-notebook>`, { a: 1 });
    await notebook.settled();
    (await notebook.ready).dispose();
    expect([notebook.status, seen(notebook)]).to.eql(["idle", ""]);
  });

  it("stays stopped after dispose, until reload", async () => {
    const tick = ticker();
    const { notebook } = mount(`<nb-notebook></nb-notebook>`, { tick });
    await notebook.settled();
    notebook.dispose();
    await tick.stopped;
    await nextTask();
    expect([notebook.status, seen(notebook)]).to.eql(["idle", ""]);
    await notebook.reload();
    await notebook.settled();
    expect(seen(notebook)).to.match(/^tick = \d+$/);
  });
});

describe("cells", () => {
  const whole = { _intro: () => "hello", "viewof x": slider, "mutable m": 1, y: [["x"], (x) => x] };

  it("shows the whole notebook in a bare tag, as its author sees it", async () => {
    const { notebook } = mount(`<nb-notebook><br> <!-- nothing --> </nb-notebook>`, whole);
    await notebook.settled();
    expect(names(notebook)).to.eql([0, "viewof x", "m", "y"]);
    expect(seen(notebook)).to.contain("y = 1");
  });

  for (const markup of [
    "<nb-notebook id=n></nb-notebook>",
    "<nb-notebook><p></p></nb-notebook>",
    "<nb-notebook cells></nb-notebook>",
  ]) {
    it(`shows nothing for ${markup}`, async () => {
      const { notebook } = mount(markup, whole);
      await notebook.settled();
      expect([names(notebook), notebook.peek("y").status]).to.eql([[], "idle"]);
    });
  }

  it("leaves out a cell whose observer was edited away", async () => {
    const { notebook } = mount(
      `<nb-notebook></nb-notebook>`,
      compile({ a: 1 }, (main) => main.variable("data").define("data", 2)),
    );
    await notebook.settled();
    expect(names(notebook)).to.eql(["a"]);
  });

  it("stops showing everything once it has had a child", async () => {
    const { notebook } = mount(`<nb-notebook></nb-notebook>`, whole);
    await notebook.settled();
    notebook.append(element("<nb-cell name=y>"));
    await nextTask();
    expect(names(notebook)).to.eql(["y"]);
    notebook.querySelector("nb-cell").remove();
    await nextTask();
    expect(names(notebook)).to.eql([]);
  });

  it("shows a list in its order, and keeps the cells that stay in it", async () => {
    const b = counted(() => 2);
    const { notebook } = mount(`<nb-notebook cells=" b,a, "></nb-notebook>`, { a: 1, b, c: 3 });
    await notebook.settled();
    expect(names(notebook)).to.eql(["b", "a"]);
    notebook.cells = ["c", "b"];
    await notebook.settled();
    expect([names(notebook), b.runs, notebook.peek("a").status]).to.eql([["c", "b"], 1, "idle"]);
  });

  it("shows the cells that an embed link chooses", async () => {
    const api = await serve({ "@me/book.js": moduleText({ a: 1, "viewof b": () => 2, c: 3 }) });
    const src = "https://observablehq.com/embed/@me/book?cells=c%2Cviewof+b";
    const { notebook } = mount(`<nb-notebook api="${api}" src="${src}"></nb-notebook>`);
    await notebook.settled();
    expect(names(notebook)).to.eql(["c", "viewof b"]);
  });
});

describe("effects", () => {
  const cells = {
    year: 2000,
    chart: () => element("<p class=chart></p>"),
    _update: [["chart", "year"], (chart, year) => Object.assign(chart, { textContent: year })],
    _style: [
      ["html"],
      (html) =>
        html`<style>
          .chart {
            color: rgb(1, 2, 3);
          }
        </style>`,
    ],
    _prose: [["html", "year"], (html, year) => html`<p>${year}</p>`],
  };

  it("runs the cells that update or style a shown one, for as long as it is shown", async () => {
    const { notebook, cell } = mount(
      `<nb-notebook effects><nb-cell name=chart></nb-cell></nb-notebook>`,
      cells,
    );
    await notebook.settled();
    expect([seen(notebook), getComputedStyle(cell.querySelector(".chart")).color]).to.eql([
      "2000",
      "rgb(1, 2, 3)",
    ]);
    expect(notebook.peek(4).status).to.equal("idle");
    notebook.setAttribute("input-year", "2001");
    await notebook.settled();
    expect(seen(cell)).to.equal("2001");
    cell.remove();
    await nextTask();
    expect([notebook.peek(2).status, notebook.querySelector("style")]).to.eql(["idle", null]);
  });

  it("are named in one hint when they do not run", async () => {
    const hints = [];
    stub(console, "info", (hint) => hints.push(hint));
    const { notebook } = mount(`<nb-notebook cells=chart></nb-notebook>`, cells);
    await notebook.settled();
    notebook.cells = "chart, year";
    await notebook.settled();
    expect(hints).to.have.length(1);
    expect(hints[0]).to.contain("index 2, index 3").and.contain("effects");
    expect(notebook.peek(2).status).to.equal("idle");
  });

  it("include cells that call a shown view's value, and styles that another cell reads", async () => {
    const node = element("<p>");
    const cells = {
      "viewof panel": () => Object.assign(node, { value: (text) => node.append(text) }),
      _fill: [["panel"], (add) => add("filled")],
      _read: [["panel"], (panel) => String(panel)],
      look: [["html"], (html) => html`<style>p { margin: 0 }</style>`],
      reader: [["look"], (look) => look],
    };
    const { notebook } = mount(`<nb-notebook effects cells="viewof panel"></nb-notebook>`, cells);
    await notebook.settled();
    expect([seen(notebook), notebook.peek(3).status, notebook.querySelectorAll("style").length]).to.eql([
      "filled",
      "idle",
      1,
    ]);
  });

  it("report their failures", async () => {
    const { notebook } = mount(`<nb-notebook effects cells=a></nb-notebook>`, {
      a: 1,
      _bad: [["a"], (a) => a.update()],
    });
    const { error } = await oneEvent(notebook, "nb-error");
    expect(seen(notebook)).to.contain(error.message).and.contain("The cell at index 1 failed");
  });
});

describe("files, libraries and builtins", () => {
  it("recompute the cells that use them when they change, and no others", async () => {
    const other = counted(() => 0);
    const cells = {
      file: [["FileAttachment"], (FileAttachment) => FileAttachment("a.txt").text()],
      library: [["d3"], (d3) => d3.name],
      secret: [["Secret"], (Secret) => Secret],
      other: [["html"], other],
    };
    const options = (word) => ({
      files: { "a.txt": new Blob([word]) },
      libraries: {
        d3: { name: word },
        get unused() {
          throw new Error("read");
        },
      },
      builtins: { Secret: word },
    });
    const { notebook, events } = mount(`<nb-notebook></nb-notebook>`, cells, options("one"));
    const values = () => Promise.all(["file", "library", "secret"].map((name) => notebook.value(name)));
    expect(await values()).to.eql(["one", "one", "one"]);
    Object.assign(notebook, options("two"));
    expect([await values(), other.runs, events["nb-load"].length]).to.eql([["two", "two", "two"], 1, 1]);
  });
});
