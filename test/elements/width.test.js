import { expect } from "@open-wc/testing";
import "../../src/index.ts";
import { frames, mount, nextTask, until } from "../support/harness.js";
import { compile, counted } from "../support/notebooks.js";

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
