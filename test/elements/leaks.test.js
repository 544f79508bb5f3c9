import { expect } from "@open-wc/testing";
import "../../src/index.ts";
import { frames, mount, nextTask } from "../support/harness.js";
import { compile, element, slider } from "../support/notebooks.js";

/** Collects garbage until these are gone, and returns the names of those that will not go. */
async function survivors(references) {
  const alive = () => Object.keys(references).filter((name) => references[name].deref());
  for (let i = 0; i < 20 && alive().length > 0; i++) {
    await frames(1);
    await window.gc({ type: "major", execution: "async" });
  }
  return alive();
}

/** A notebook that uses everything which could hold on to it. Only weak references come back. */
async function run(page, attributes, generators) {
  const notebook = element(
    `<nb-notebook id=n cdn=/npm/ effects input-x=3 cells="viewof x, chart" ${attributes}></nb-notebook>`,
  );
  notebook.module = compile({
    "viewof x": slider,
    "mutable m": 0,
    data: () => ({ big: new Array(1e5) }),
    *tick() {
      generators.running++;
      try {
        for (;;) yield Math.random();
      } finally {
        generators.running--;
      }
    },
    chart: [["md", "x", "m", "data", "width", "tick", "visibility"], (md, x) => md`${x}`],
  });
  page.append(notebook);
  await notebook.settled();
  const held = {
    notebook,
    core: await notebook.ready,
    data: notebook.peek("data").value,
    view: notebook.peek("viewof x").value,
  };
  return Object.fromEntries(Object.entries(held).map(([name, value]) => [name, new WeakRef(value)]));
}

// Only Chromium can be told to collect garbage.
(window.gc ? describe : describe.skip)("memory", () => {
  for (const attributes of ["", "keep-alive"]) {
    it(`lets go of a removed notebook ${attributes}`, async () => {
      const [page, generators] = [mount("").page.appendChild(element("<div>")), { running: 0 }];
      // The harness keeps the events that reach it, and through them the notebook.
      for (const type of ["nb-load", "nb-value"])
        page.addEventListener(type, (event) => event.stopPropagation());
      const references = await run(page, attributes, generators);
      expect(generators.running).to.equal(1);
      page.replaceChildren();
      await nextTask();
      if (!attributes) expect(generators.running).to.equal(0);
      expect(await survivors(references)).to.eql([]);
    });
  }

  it("lets go of a removed cell and its value while the notebook lives on", async () => {
    const { notebook } = mount("<nb-notebook id=n></nb-notebook>", { data: () => ({}) });
    notebook.addEventListener("nb-value", (event) => event.stopPropagation());
    const show = async () => {
      const cell = notebook.appendChild(element("<nb-cell name=data>"));
      await notebook.settled();
      const references = { cell: new WeakRef(cell), data: new WeakRef(cell.value) };
      cell.remove();
      return references;
    };
    expect(await survivors(await show())).to.eql([]);
  });
});
