import { expect, oneEvent } from "@open-wc/testing";
import "../../../src/index.ts";
import { frames, moduleText, mount, nextTask, openPage, seen, serve } from "../../support/harness.js";
import { compile, counted, element, moveTo, slider, ticker } from "../../support/notebooks.js";

const paragraph = { a: 1, p: [["a"], (a) => element(`<p>a is ${a}</p>`)] };

describe("<nb-cell>", () => {
  it("shows a node in the light DOM, and has only slots in its shadow root", async () => {
    const { notebook, cell, events } = mount(
      `<nb-notebook><nb-cell name=p></nb-cell></nb-notebook>`,
      paragraph,
    );
    await notebook.settled();
    expect(cell.querySelector("p")).to.equal(cell.value);
    expect([seen(cell), cell.status, cell.getAttribute("status")]).to.eql([
      "a is 1",
      "fulfilled",
      "fulfilled",
    ]);
    expect(new Set([...cell.shadowRoot.children].map((child) => child.localName))).to.eql(new Set(["slot"]));
    expect(events["nb-value"].map(({ name, value, composed }) => [name, value, composed])).to.eql([
      ["p", cell.value, true],
    ]);
  });

  it("inspects other values, and finds an anonymous cell by index", async () => {
    const markup = `<nb-notebook><nb-cell name=rows></nb-cell><nb-cell index=1></nb-cell></nb-notebook>`;
    const { notebook, cells, events } = mount(markup, { rows: () => [1, 2], _text: () => "<b>text</b>" });
    await notebook.settled();
    expect(cells.map(seen)).to.eql(["rows = Array(2) [1, 2]", '"<b>text</b>"']);
    expect(events["nb-value"].map(({ name }) => name)).to.have.members(["rows", null]);
  });

  it("lets the keyboard open and close an inspected value", async () => {
    const { page, notebook } = mount(`<nb-notebook cells=a></nb-notebook>`, { a: () => ({ inner: [7] }) });
    await notebook.settled();
    const press = (key) =>
      document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
    page.querySelector("[tabindex='0']").focus();
    press("Enter");
    expect([document.activeElement.role, document.activeElement.ariaExpanded]).to.eql(["button", "true"]);
    page.querySelectorAll("[tabindex='0']")[1].focus();
    press(" ");
    expect(seen(page)).to.contain("0: 7");
    await expect(page).to.be.accessible();
  });

  it("shows its placeholder until the first value, then keeps the last output while busy", async () => {
    let next = Promise.withResolvers();
    const cells = { a: 1, slow: [["a"], () => next.promise] };
    const { notebook, cell } = mount(
      `<nb-notebook><nb-cell name=slow>Loading…</nb-cell></nb-notebook>`,
      cells,
    );
    const look = () => [seen(cell), cell.getAttribute("aria-busy")];
    await notebook.ready;
    expect(look()).to.eql(["Loading…", "true"]);
    next.resolve(element("<p>first</p>"));
    await notebook.settled();
    expect(look()).to.eql(["first", null]);
    next = Promise.withResolvers();
    notebook.redefine("a", 2);
    await nextTask();
    expect(look()).to.eql(["first", "true"]);
  });

  it("announces an error as text, sends it, and recovers", async () => {
    const cells = { a: 0, b: [["a"], (a) => a || Promise.reject(new Error("<img src=x> broke"))], fine: 1 };
    const {
      notebook,
      cell,
      cells: all,
      events,
    } = mount(`<nb-notebook><nb-cell name=b>…</nb-cell><nb-cell name=fine></nb-cell></nb-notebook>`, cells);
    await notebook.settled();
    expect(seen(cell.querySelector("[role=alert]"))).to.equal('Cell "b" failed: <img src=x> broke.');
    expect([cell.status, all[1].status, notebook.status, cell.querySelector("img")]).to.eql([
      "rejected",
      "fulfilled",
      "ready",
      null,
    ]);
    expect(events["nb-error"].map(({ error }) => error.cell)).to.eql(["b"]);
    notebook.redefine("a", 1);
    await notebook.settled();
    expect([seen(cell), cell.querySelector("[role=alert]")]).to.eql(["b = 1", null]);
  });

  it("lets the inspector send its error event with an Error, which some notebooks listen for", async () => {
    const { page, notebook } = mount(`<nb-notebook cells=a></nb-notebook>`, { a: () => null.x });
    const heard = [];
    page.addEventListener("error", ({ detail }) => heard.push(detail.error), true);
    await notebook.settled();
    expect([heard[0] instanceof Error, heard[0].cause instanceof TypeError]).to.eql([true, true]);
  });

  it("shows its error slot on failure, and only then", async () => {
    const markup = `<nb-notebook><nb-cell name=b><span slot=error>Sorry</span></nb-cell></nb-notebook>`;
    const { notebook, cell } = mount(markup, { a: 1, b: [["a"], (a) => a.toFixed()] });
    await notebook.settled();
    expect(seen(cell)).to.equal('b = "1"');
    notebook.redefine("a", null);
    await notebook.settled();
    expect(seen(cell)).to.equal("Sorry");
  });

  it("says that its cell is missing, until it is defined", async () => {
    const { notebook, cell, events } = mount(`<nb-notebook><nb-cell name=chrt></nb-cell></nb-notebook>`, {
      chart: 1,
    });
    await notebook.settled();
    expect(cell.status).to.equal("missing");
    expect(seen(cell)).to.contain('Did you mean "chart"?');
    expect(events["nb-error"].map(({ error }) => error.code)).to.eql(["unknown-cell"]);
    notebook.define("chrt", [], () => 2);
    await notebook.settled();
    expect(seen(cell)).to.equal("chrt = 2");
  });

  it("follows a change of name, and stops the cell that it showed", async () => {
    const tick = ticker();
    const { notebook, cell } = mount(`<nb-notebook><nb-cell name=tick></nb-cell></nb-notebook>`, {
      tick,
      a: 1,
    });
    await notebook.settled();
    cell.name = "a";
    await notebook.settled();
    expect([seen(cell), cell.getAttribute("name")]).to.eql(["a = 1", "a"]);
    await tick.stopped;
  });

  it("stops when it leaves the page, but not when it moves", async () => {
    const tick = ticker();
    const run = counted(tick);
    const { notebook, cell } = mount(`<nb-notebook><nb-cell name=tick>…</nb-cell><div></div></nb-notebook>`, {
      tick: run,
    });
    await notebook.settled();
    notebook.querySelector("div:not([slot])").append(cell);
    await frames(2);
    expect(run.runs).to.equal(1);
    cell.remove();
    await tick.stopped;
    expect([cell.getAttribute("status"), cell.textContent]).to.eql(["idle", "…"]);
  });

  it("hands a node over to the cell that replaces it", async () => {
    const { notebook, cell } = mount(`<nb-notebook><nb-cell name=p></nb-cell></nb-notebook>`, paragraph);
    await notebook.settled();
    const [node, successor] = [cell.value, element("<nb-cell name=p>")];
    notebook.append(successor);
    cell.remove();
    await notebook.settled();
    expect(successor.querySelector("p")).to.equal(node);
  });

  it("runs while hidden", async () => {
    const { page, notebook, cell } = mount(`<nb-notebook><nb-cell hidden name=a></nb-cell></nb-notebook>`, {
      a: 1,
    });
    await notebook.settled();
    expect([cell.value, seen(page)]).to.eql([1, ""]);
  });

  it("draws through its own inspector, without computing again", async () => {
    const a = counted(() => 1);
    const { notebook, cell } = mount(`<nb-notebook><nb-cell name=a></nb-cell></nb-notebook>`, { a });
    await notebook.settled();
    cell.inspector = (node) => ({ fulfilled: (value, name) => (node.textContent = `${name} is ${value}`) });
    await notebook.settled();
    expect([seen(cell), a.runs]).to.eql(["a is 1", 1]);
  });

  it("puts its output back when its text is rewritten", async () => {
    const { notebook, cell } = mount(`<nb-notebook><nb-cell name=p>Wait</nb-cell></nb-notebook>`, paragraph);
    await notebook.settled();
    cell.textContent = "Still waiting";
    await nextTask();
    expect(seen(cell)).to.equal("a is 1");
  });

  it("waits with visibility() until it is scrolled to", async () => {
    const markup = `<nb-notebook><div style="height: 300vh"></div><nb-cell name=a>…</nb-cell></nb-notebook>`;
    const { notebook, cell } = mount(markup, { a: [["visibility"], (visibility) => visibility("seen")] });
    await notebook.ready;
    await frames(3);
    expect(cell.status).to.equal("pending");
    cell.scrollIntoView();
    expect((await oneEvent(cell, "nb-value")).value).to.equal("seen");
    scrollTo(0, 0);
  });

  it("sends nb-view-change for a person's change, and not for an override", async () => {
    const { notebook, cell, events } = mount(
      `<nb-notebook input-x=5><nb-cell name="viewof x"></nb-cell></nb-notebook>`,
      { "viewof x": slider },
    );
    await notebook.settled();
    notebook.redefine("x", 6);
    await notebook.settled();
    expect(cell.value.value).to.equal("6");
    moveTo(cell.value, 7);
    expect(events["nb-view-change"].map(({ name, value, target }) => [name, value, target])).to.eql([
      ["x", 7, cell],
    ]);
  });
});

describe("<nb-cell for>", () => {
  it("finds a notebook that arrives later, and the one that takes its place", async () => {
    const { page, cell } = mount(`<nb-cell for=book name=a></nb-cell>`);
    await nextTask();
    expect(cell.status).to.equal("idle");
    for (const a of [1, 2]) {
      page.querySelector("nb-notebook")?.remove();
      page.append(
        Object.assign(document.createElement("nb-notebook"), { id: "book", module: compile({ a }) }),
      );
      expect((await oneEvent(cell, "nb-value")).value).to.equal(a);
    }
  });

  it("follows htmlFor, a change of id, and looks outside its shadow root", async () => {
    const { page, notebook } = mount(`<nb-notebook id=old></nb-notebook><div></div>`, { a: 1 });
    const cell = Object.assign(document.createElement("nb-cell"), { name: "a", htmlFor: "new" });
    page.querySelector(":scope > div").attachShadow({ mode: "open" }).append(cell);
    await notebook.settled();
    notebook.id = "new";
    expect((await oneEvent(cell, "nb-value")).value).to.equal(1);
    expect(cell.getAttribute("for")).to.equal("new");
  });

  it("is heard once by its notebook and once by the page", async () => {
    const { notebook, events } = mount(
      `<nb-notebook id=book></nb-notebook><nb-cell for=book name=a></nb-cell>`,
      { a: 1 },
    );
    const heard = [];
    notebook.addEventListener("nb-value", ({ value }) => heard.push(value));
    await notebook.settled();
    expect([heard, events["nb-value"].length]).to.eql([[1], 1]);
  });
});

describe("the inspector's code", () => {
  async function visit(cells, script = "/dist/nb-embed.js") {
    const folder = await serve({
      "index.html": `<!doctype html><script type=module src="${script}"></script><body>`,
      "nb.js": moduleText({ a: 1, node: [["html"], (html) => html`<p>node`], broken: () => null.x }),
      "alone.js": await (await fetch("/dist/nb-embed.js")).text(),
    });
    const { document, customElements, performance } = await openPage(`${folder}index.html`);
    await customElements.whenDefined("nb-notebook");
    document.body.innerHTML = `<nb-notebook src=nb.js cells="${cells}"></nb-notebook>\n`;
    const isLoaded = () => performance.getEntriesByType("resource").some(({ name }) => /-values-/.test(name));
    return { notebook: document.querySelector("nb-notebook"), isLoaded };
  }

  it("is not loaded for nodes and errors", async () => {
    const { notebook, isLoaded } = await visit("node, broken");
    await notebook.settled();
    expect(seen(notebook)).to.match(/^node.*"broken" failed/s);
    expect(isLoaded()).to.equal(false);
  });

  it("is waited for by the first value's event and by the notebook, and no value is lost", async () => {
    const { notebook, isLoaded } = await visit("a");
    const heard = [];
    notebook.addEventListener("nb-value", ({ value }) => heard.push([value, seen(notebook)]));
    notebook.watch("a", ({ value }) => value === 1 && notebook.redefine("a", 2));
    await (await notebook.ready).settled();
    expect(heard).to.eql([
      [1, "a = 1"],
      [2, "a = 2"],
    ]);
    expect(isLoaded()).to.equal(true);
  });

  it("is named in the cell if it cannot be loaded", async () => {
    const { notebook } = await visit("a", "alone.js");
    await notebook.settled();
    expect(seen(notebook)).to.contain("Could not load the code for inspected values");
  });
});
