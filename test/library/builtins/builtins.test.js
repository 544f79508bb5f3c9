import { expect } from "@open-wc/testing";
import { Library } from "/node_modules/runtime-5/dist/runtime.js";
import { failure, open, requestsFor, serve, stub } from "../../support/harness.js";

const use = async (name, compute, options) =>
  (await open({ result: [[name], compute] }, options)).value("result");

describe("the standard library", () => {
  it("has every name that the stock one has", async () => {
    const names = Object.keys(new Library());
    const notebook = await open({});
    notebook.redefine(Object.fromEntries(names.map((name) => [name, 0])));
    expect(names).to.include.members(["md", "DuckDBClient", "penguins"]);
  });

  it("loads nothing that no running cell needs", async () => {
    const cdn = await serve({});
    const notebook = await open(
      {
        plain: [["html"], (html) => html`<b>${1}</b>`],
        prose: [["md"], (md) => md`a`],
      },
      { cdn },
    );
    expect((await notebook.value("plain")).outerHTML).to.equal("<b>1</b>");
    expect(await requestsFor(`${cdn}marked@0.3.12/marked.min.js`)).to.eql([]);
    expect((await failure(notebook.value("prose"), "load")).message).to.contain("marked");
  });

  it("has the helpers for elements, files and promises", async () => {
    expect(await use("DOM", (DOM) => DOM.canvas(3, 2).width)).to.equal(3);
    expect(await use("Files", (Files) => Files.text(new Blob(["a"])))).to.equal("a");
    expect(await use("Promises", (Promises) => Promises.delay(0, "b"))).to.equal("b");
  });

  it("draws Markdown, and leaves code plain with a warning when there is no highlighter", async () => {
    const warned = new Promise((resolve) => stub(console, "warn", resolve));
    const node = await use("md", (md) => md(["# Title\n~~~js\nlet a\n~~~"]));
    expect([...node.children].map((child) => child.textContent.trim())).to.eql(["Title", "let a"]);
    expect((await warned).message).to.contain("highlight.js");
  });

  it("takes a newer marked as a module", async () => {
    const libraries = { marked: { parse: (text) => `<p>${text}!</p>` } };
    expect((await use("md", (md) => md`hi`, { libraries })).outerHTML).to.equal("<p>hi!</p>");
  });

  it("draws with Plot, on the d3 that cells get", async () => {
    const notebook = await open({
      chart: [["Plot", "alphabet"], (Plot, rows) => Plot.barY(rows, { x: "letter", y: "frequency" }).plot()],
    });
    expect((await notebook.value("chart")).querySelectorAll("rect")).to.have.length(26);
  });

  it("asks for a library's dependency without waiting for the library", async () => {
    const cdn = await serve({ "d3@7.9.0/dist/d3.min.js": "define(() => ({}))" });
    const notebook = await open({ Plot2: [["Plot"], (Plot) => Plot], d: [["d3"], (d3) => d3] }, { cdn });
    const scripts = [];
    const observer = new MutationObserver((records) =>
      scripts.push(...records.flatMap((r) => [...r.addedNodes].map(({ src }) => src))),
    );
    observer.observe(document.head, { childList: true });
    await failure(notebook.value("Plot2"), "load");
    observer.disconnect();
    expect(scripts).to.include(`${cdn}d3@7.9.0/dist/d3.min.js`);
  });

  it("draws TeX with a replacement for KaTeX, and the stylesheet beside it", async () => {
    const libraries = { "@observablehq/katex": "/npm/katex/dist/katex.min.js" };
    const [inline, block] = await use("tex", (tex) => [tex`x^${2}`, tex.block`\pi`], { libraries });
    await use("tex", (tex) => tex, { libraries });
    expect([inline.className, block.className]).to.eql(["katex", "katex-display"]);
    expect(document.querySelectorAll("link[href$='katex/dist/katex.min.css']")).to.have.length(1);
  });

  it("uses a frozen module for Leaflet or Inputs as it is, and loads no stylesheet for it", async () => {
    const module = Object.freeze({});
    const options = { libraries: { leaflet: module, "@observablehq/inputs": module }, cdn: await serve({}) };
    expect(await use("L", (L) => L, options)).to.equal(module);
    expect(await use("Inputs", (Inputs) => Inputs, options)).to.equal(module);
    expect(await requestsFor(`${options.cdn}htl@0.3.1/dist/htl.min.js`)).to.eql([]);
  });

  it("reads the sample data from the cdn, typed", async () => {
    expect((await use("aapl", (rows) => rows))[0].Date).to.be.instanceOf(Date);
    expect((await use("miserables", (graph) => graph)).nodes).to.have.length(77);
  });

  it("takes every part of DuckDB from the cdn, and ends its worker with the notebook", async () => {
    const calls = [];
    const record = (name) => async (argument) => void calls.push([name, argument]);
    const duckdb = {
      VoidLogger: class {},
      selectBundle: async ({ eh }) => eh,
      createWorker: async (url) => (calls.push(["worker", url]), { terminate: record("terminate") }),
      AsyncDuckDB: class {
        instantiate = record("wasm");
        open = async () => {};
        connect = async () => ({ insertArrowTable: record("insert"), close() {} });
      },
    };
    const libraries = {
      "@duckdb/duckdb-wasm": duckdb,
      "apache-arrow": { tableFromJSON: (rows) => rows.length },
    };
    const notebook = await open(
      { db: [["DuckDBClient"], (Client) => Client.of({ t: [{}, {}] })] },
      { libraries },
    );
    expect((await notebook.value("db")).dialect).to.equal("duckdb");
    notebook.dispose();
    const dist = `${location.origin}/npm/@duckdb/duckdb-wasm@1.24.0/dist`;
    expect(calls).to.eql([
      ["worker", `${dist}/duckdb-browser-eh.worker.js`],
      ["wasm", `${dist}/duckdb-eh.wasm`],
      ["insert", 2],
      ["terminate", undefined],
    ]);
  });
});
