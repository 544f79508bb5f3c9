import { expect } from "@open-wc/testing";
import "../../../src/index.ts";
import { frames, mount } from "../../support/harness.js";
import { compile, counted, element, slider } from "../../support/notebooks.js";

async function until(test) {
  while (!test()) await frames(1);
}

async function withGraph(cells, more = "") {
  const mounted = mount(`<nb-notebook>${more}<nb-graph></nb-graph></nb-notebook>`, cells);
  const graph = mounted.page.querySelector("nb-graph");
  const all = (selector) => [...(graph.shadowRoot?.querySelectorAll(selector) ?? [])];
  const node = (id) => all(".node").find(({ dataset }) => dataset.id === id);
  const table = (key) =>
    Object.fromEntries(all(`.node[data-${key}]`).map(({ dataset }) => [dataset.id, dataset[key]]));
  await until(() => all(".node").length > 0);
  return { ...mounted, graph, all, node, table, details: all(".details")[0] };
}

const click = (node) => node.dispatchEvent(new MouseEvent("click", { bubbles: true }));
const CHAIN = { a: 1, b: [["a"], (a) => a + 41], c: [["b"], (b) => b], apart: 2 };

describe("<nb-graph>", () => {
  it("tells each kind of cell apart by colour and by shape, and computes none", async () => {
    const own = counted(() => 1);
    const cells = {
      own: [["width"], own],
      _: own,
      lib: [["require"], own],
      "viewof x": own,
      "mutable m": own,
    };
    const define = compile(cells, (main, runtime) =>
      main.import("far", runtime.module(compile({ far: own }))),
    );
    const { page, all, table } = await withGraph(define);
    expect(table("kind")).to.eql({
      far: "import",
      own: "cell",
      "#2": "anonymous",
      lib: "import",
      "viewof x": "view",
      x: "view",
      "initial m": "mutable",
      "mutable m": "mutable",
      m: "mutable",
      width: "builtin",
      require: "builtin",
    });
    for (const look of ["d", "fill"])
      expect(new Set(all(".legend path").map((path) => path.getAttribute(look))).size).to.equal(6);
    await expect(page).to.be.accessible();
    expect(own.runs).to.equal(0);
  });

  it("follows which cells run, fail and are overridden, and which there are", async () => {
    const { promise, resolve } = Promise.withResolvers();
    const cells = { a: 1, slow: [["a"], () => promise], bad: [["slow"], () => null.x], apart: 2 };
    const { notebook, table, node } = await withGraph(cells, "<nb-cell name=bad></nb-cell>");
    await until(() => table("status").a === "fulfilled");
    expect(table("status")).to.eql({ a: "fulfilled", slow: "pending", bad: "pending", apart: "idle" });
    resolve();
    await until(() => table("status").bad === "rejected");
    notebook.setAttribute("input-apart", "5");
    await until(() => "apart" in table("overridden"));
    expect(node("apart").getAttribute("aria-label")).to.equal("apart, own code, not running, overridden");
    notebook.removeAttribute("input-apart");
    notebook.define("<b>", ["a"], () => 1);
    await until(
      () => node("<b>")?.querySelector("text").textContent === "<b>" && !("apart" in table("overridden")),
    );
    notebook.undefine("<b>");
    notebook.module = compile({ other: 1 });
    await until(() => Object.keys(table("kind")).join() === "other");
  });

  it("marks what a chosen cell needs and what needs it, and runs it only while it is chosen", async () => {
    const { graph, notebook, node, table, details } = await withGraph(CHAIN);
    click(node("b"));
    expect([graph.selected, table("relation")]).to.eql([
      "b",
      { a: "upstream", b: "chosen", c: "downstream" },
    ]);
    await until(() => details.lastChild.textContent === "42");
    expect(details.textContent).to.match(/Needs a\. Needed by c\..*a \+ 41/);
    expect(notebook.peek("c").status).to.equal("idle");
    graph.setAttribute("selected", "apart");
    await until(() => notebook.peek("b").status === "idle" && notebook.peek("apart").value === 2);
    graph.remove();
    await until(() => notebook.peek("apart").status === "idle");
  });

  it("is one stop for the Tab key, and the arrows follow its edges", async () => {
    const { graph, all, node } = await withGraph(CHAIN);
    const press = (key) => {
      graph.shadowRoot.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
      return [graph.shadowRoot.activeElement.dataset.id, graph.selected ?? null];
    };
    node("a").focus();
    expect(["ArrowRight", "Enter", "ArrowRight", "ArrowLeft", "Escape"].map(press)).to.eql([
      ["b", null],
      ["b", "b"],
      ["c", "b"],
      ["b", "b"],
      ["b", null],
    ]);
    expect(all('.node[tabindex="0"]')).to.eql([node("b")]);
  });

  it("leaves a chosen cell's node where it is shown", async () => {
    const { cell, node, details } = await withGraph(
      { "viewof x": () => slider(3) },
      '<nb-cell name="viewof x"></nb-cell>',
    );
    click(node("viewof x"));
    await until(() => details.querySelector("[inert] input"));
    expect(cell.querySelector("input").value).to.equal("3");
  });

  it("shows a source cell as it was written, for a notebook that comes later", async () => {
    const { page } = mount('<nb-graph for="later" selected="n"></nb-graph>');
    page.append(
      element(
        '<nb-notebook id="later"><template><script type="module">const n = 6 * 7;</script></template></nb-notebook>',
      ),
    );
    const details = () => page.firstChild.shadowRoot?.querySelector(".details");
    await until(() => details()?.lastChild.textContent === "42");
    expect(details().querySelector("pre").textContent).to.equal("const n = 6 * 7;");
  });

  it("leads each edge round the cells and within the picture, also in a circle", async () => {
    const names = [
      "a",
      "a_cell_with_a_very_long_name",
      "b",
      "another_name_that_is_long",
      "c",
      "d",
      "e",
      "f",
      "g",
    ];
    const inputs = [[], [], [0], [0, 1], [2, 0], [3, 1, 8], [4, 0, 6], [6, 0, 1, 5], [7, 2]];
    const { all } = await withGraph(
      Object.fromEntries(names.map((name, i) => [name, [inputs[i].map((at) => names[at]), () => i]])),
    );
    const boxes = all(".node path").map((path) => path.getBoundingClientRect());
    const strays = all(".edge").filter((edge) => {
      const [matrix, frame] = [edge.getScreenCTM(), edge.ownerSVGElement.getBoundingClientRect()];
      return Array.from({ length: 200 }, (_, i) => edge.getPointAtLength((edge.getTotalLength() * i) / 200))
        .map((point) => point.matrixTransform(matrix))
        .some(({ x, y }) => {
          const isIn = (box) =>
            x > box.left + 3 && x < box.right - 3 && y > box.top + 1 && y < box.bottom - 1;
          return !isIn(frame) || boxes.some(isIn);
        });
    });
    expect([all(".edge").length, strays.length]).to.eql([inputs.flat().length, 0]);
  });

  it("places 500 cells apart, circles and all, and finds one by name", async () => {
    const inputs = (i) => [`c${((i + 499) % 500) >> (i % 3)}`, `c${i >> 3}`];
    const cells = Object.fromEntries(Array.from({ length: 500 }, (_, i) => [`c${i}`, [inputs(i), () => i]]));
    const { graph, all, node } = await withGraph(cells);
    expect(new Set(all(".node").map((each) => each.getAttribute("transform"))).size).to.equal(500);
    Object.assign(all("input")[0], { value: "c499" }).dispatchEvent(new Event("input"));
    await until(() => node("c499").ariaPressed === "true");
    const [box, frame] = [node("c499"), graph].map((each) => each.getBoundingClientRect());
    expect(
      box.left >= frame.left &&
        box.right <= frame.right &&
        box.top >= frame.top &&
        box.bottom <= frame.bottom,
    ).to.equal(true);
  });
});
