import { expect, oneEvent } from "@open-wc/testing";
import "../../../src/index.ts";
import { frames, mount, nextTask, until } from "../../support/harness.js";
import { compile, counted } from "../../support/notebooks.js";

const measured = [["width"], (width) => width];
const cell = (name, width) => `<nb-cell name=${name} style="width: ${width}px"></nb-cell>`;
const inNotebook = (children, attributes = "") =>
  `<nb-notebook id=n style="width: 500px" ${attributes}>${children}</nb-notebook>`;

describe("width", () => {
  it("is that of the narrowest shown cell that uses it, from the first run on", async () => {
    const a = counted((width) => width);
    const cells = { a: [["width"], a], b: [["indirect"], (w) => w], indirect: measured, other: 0 };
    const { notebook, cells: shown } = mount(
      inNotebook(cell("a", 400) + cell("b", 300) + cell("other", 100)),
      cells,
    );
    expect([await notebook.value("a"), a.runs]).to.eql([300, 1]);
    shown[1].remove();
    expect(await notebook.value("a")).to.equal(400);
  });

  it("is the notebook's, less its padding, when no shown cell uses it", async () => {
    const { notebook } = mount(inNotebook(cell("other", 100)), { a: measured, other: 0 });
    notebook.style.cssText += "box-sizing: border-box; padding: 20px";
    expect(await notebook.value("a")).to.equal(460);
  });

  it("follows a resize, and ignores a hidden cell's zero", async () => {
    const a = counted((width) => width);
    const { notebook, cell: shown } = mount(inNotebook(cell("a", 400)), { a: [["width"], a] });
    await notebook.settled();
    shown.style.width = "250px";
    await until(notebook, "a", ({ value }) => value === 250);
    shown.hidden = true;
    await frames(3);
    await nextTask();
    expect([shown.value, a.runs]).to.eql([250, 2]);
  });

  it("is more than zero for a notebook that starts hidden", async () => {
    const { page, notebook } = mount(inNotebook(cell("a", 400)), { a: measured });
    page.hidden = true;
    expect(await notebook.value("a")).to.be.above(0);
    page.hidden = false;
    await until(notebook, "a", ({ value }) => value === 400);
  });

  it("reaches imported notebooks, as does input-width", async () => {
    const child = compile({ far: measured });
    const { notebook } = mount(
      inNotebook(cell("far", 400)),
      compile({}, (main, runtime) => main.import("far", runtime.module(child))),
    );
    expect(await notebook.value("far")).to.equal(400);
    notebook.setAttribute("input-width", 123);
    expect(await notebook.value("far")).to.equal(123);
    notebook.querySelector("nb-cell").style.width = "350px";
    notebook.removeAttribute("input-width");
    expect(await notebook.value("far")).to.equal(350);
  });

  it("leaves a notebook's own width alone, which input-width still fixes", async () => {
    const { notebook } = mount(inNotebook(cell("a", 400)), { width: 928, a: measured });
    expect(await notebook.value("a")).to.equal(928);
    notebook.setAttribute("input-width", 123);
    expect(await notebook.value("a")).to.equal(123);
  });

  it("is not widened by what is drawn with it, and shrinks with a grid", async () => {
    const chart = [["width", "svg"], (width, svg) => svg`<svg width=${width + 40} height=10></svg>`];
    const { page, notebook } = mount(`<div><nb-notebook cells=chart></nb-notebook></div>`, {
      chart,
      a: measured,
    });
    page.style.cssText = "display: grid; grid-template-columns: 1fr 1fr; width: 600px";
    await notebook.settled();
    expect([notebook.clientWidth, await notebook.value("a")]).to.eql([300, 300]);
    page.style.width = "400px";
    await until(notebook, "a", ({ value }) => value === 200);
  });

  it("follows the notebook for a cell that has no width of its own", async () => {
    const { notebook } = mount(inNotebook(`<nb-cell name=a style="display: inline"></nb-cell>`), {
      a: measured,
    });
    expect(await notebook.value("a")).to.equal(500);
    notebook.style.width = "400px";
    await until(notebook, "a", ({ value }) => value === 400);
  });
});

/** Lets a resize be noticed, and whatever follows from it, several times over. */
async function atRest(...notebooks) {
  for (let round = 0; round < 5; round++) {
    await frames(1);
    await nextTask();
    await Promise.all(notebooks.map((notebook) => notebook.settled()));
  }
}

describe("width in a box that takes its size from its content", () => {
  const drawing = (size) => ({
    chart: [
      ["width", "html"],
      (width, html) => html`<div data-width=${width} style="width: ${size(width)}px; height: 9px"></div>`,
    ],
  });
  const drawn = (page) => Array.from(page.querySelectorAll("[data-width]"), (div) => +div.dataset.width);
  const embed = (notebook = "", cell = "") =>
    `<nb-notebook style="${notebook}"><nb-cell name=chart ${cell}>Loading…</nb-cell></nb-notebook>`;
  const inBox = (style) => (cell) => `<div style="${style}">${embed("", cell)}</div>`;
  const layouts = {
    "a flex row": inBox("display: flex"),
    "a flex item": (cell) => `<div style="display: flex"><div>${embed("", cell)}</div></div>`,
    "a centred column": inBox("display: flex; flex-direction: column; align-items: center"),
    "a centred grid": inBox("display: grid; place-items: center"),
    "an auto column": inBox("display: grid; grid-template-columns: auto; justify-content: start"),
    "a float": inBox("float: right"),
    "an inline block": (cell) => embed("display: inline-block", cell),
    "an absolute box": inBox("position: absolute"),
    "a fit-content box": inBox("width: fit-content; margin: auto"),
    "a table cell": (cell) =>
      `<table style="border-spacing: 0"><td style="padding: 0">${embed("", cell)}</table>`,
    "a dialog": (cell) => `<dialog open style="padding: 0; border: 0">${embed("", cell)}</dialog>`,
    "a row, through display: contents": (cell) =>
      `<div style="display: flex">${embed("display: contents", cell)}</div>`,
  };

  for (const [name, layout] of Object.entries(layouts)) {
    it(`is the room there is in ${name}, down and up, also with fit`, async () => {
      const embeds = ["", "fit"].flatMap((cell) =>
        [(width) => width + 40, (width) => width / 2].map((size) => mount(layout(cell), drawing(size))),
      );
      for (const room of [500, 320, 600]) {
        for (const { page } of embeds)
          page.style.cssText = `position: relative; clear: both; width: ${room}px`;
        await atRest(...embeds.map(({ notebook }) => notebook));
        expect(embeds.flatMap(({ page }) => drawn(page))).to.eql([room, room, room, room]);
      }
    });
  }

  it("stays inside the window in a box that does not shrink", async () => {
    const { page, notebook } = mount(
      inBox("width: max-content")(),
      drawing((width) => width + 40),
    );
    await atRest(notebook);
    expect(drawn(page)[0]).to.be.within(300, document.body.clientWidth);
  });

  it("is shared by the embeds in a row", async () => {
    const cells = drawing((width) => width + 40);
    const { page, notebook } = mount(embed() + embed(), cells);
    page.lastChild.module = compile(cells);
    for (const room of [700, 300, 760]) {
      page.style.cssText = `display: flex; width: ${room}px`;
      await atRest(notebook, page.lastChild);
      expect(drawn(page)).to.eql([room / 2, room / 2]);
    }
  });

  it("is not crowded out of a row by a long text", async () => {
    const { page, notebook } = mount(
      `<p>${"word ".repeat(100)}</p>${embed()}`,
      drawing((width) => width),
    );
    page.style.cssText = "display: flex; width: 700px";
    await atRest(notebook);
    expect(drawn(page)[0]).to.be.within(300, 500);
  });

  it("is the room round the notebook where no cell can be measured", async () => {
    for (const style of ["float: left", "display: contents"]) {
      const { page, notebook } = mount(
        embed(style, 'style="display: inline"'),
        drawing((width) => width + 40),
      );
      page.style.cssText = "width: 450px; clear: both";
      await atRest(notebook);
      expect([drawn(page), page.firstChild.style.contain]).to.eql([[450], ""]);
    }
  });

  it("comes to rest when the scroll bar that a chart brings makes it short enough to need none", async () => {
    // Not every browser's scroll bars take room, so the chart takes it itself.
    const chart = counted((width) => {
      page.style.width = width > 490 ? "485px" : "500px";
      return width;
    });
    const { page, notebook, cell } = mount(embed(), { chart: [["width"], chart] });
    page.style.width = "500px";
    await atRest(notebook);
    await atRest(notebook);
    const { runs } = chart;
    await atRest(notebook);
    expect([cell.value, chart.runs]).to.eql([485, runs]);
  });
});

describe("a lazy notebook with display: contents", () => {
  const kinds = {
    "an empty cell": ["", "<nb-cell name=a></nb-cell>"],
    "a hidden cell": ["", "<nb-cell name=a hidden></nb-cell>"],
    "a cell with no box": ["", '<nb-cell name=a style="display: contents"></nb-cell>'],
    "a list of cells": ["cells=a", ""],
    "no children": ["", ""],
  };
  for (const [name, [attributes, children]] of Object.entries(kinds)) {
    it(`loads when its place comes near, with ${name}`, async () => {
      const { page, notebook } = mount(
        `<div style="height: 400vh"></div><nb-notebook loading=lazy style="display: contents" ${attributes}>${children}</nb-notebook><hr>`,
        { a: 1 },
      );
      await frames(3);
      expect(notebook.status).to.equal("idle");
      page.lastChild.scrollIntoView();
      expect((await oneEvent(notebook, "nb-value")).value).to.equal(1);
      scrollTo(0, 0);
    });
  }
});
