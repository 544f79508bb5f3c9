// Markup from a server that has turned objects into text, as SvelteKit's does.

import { expect } from "@open-wc/testing";
import "../../../src/index.ts";
import { collectWarnings, mount, nextTask, seen, stub } from "../../support/harness.js";
import { compile, counted } from "../../support/notebooks.js";

const TEXT = '"[object Object]"';
const cellsWith = (n = 1) => ({ n, twice: [["n"], (n) => n * 2] });

/** Returns the function that ends every long wait. */
function holdTimers() {
  const [original, held] = [setTimeout, []];
  stub(window, "setTimeout", (run, delay) => (delay > 1000 ? held.push(run) : original(run, delay)));
  return () => held.splice(0).forEach((run) => run());
}

describe("before hydration", () => {
  for (const [where, markup, hydrate] of [
    ["nb-notebook", `<nb-notebook inputs=${TEXT}><nb-cell name=twice></nb-cell>`, { inputs: { n: 5 } }],
    ["nb-cell", `<nb-notebook><nb-cell name=twice inputs=${TEXT}></nb-cell>`, { inputs: { n: 5 } }],
    ["nb-input", `<nb-notebook><nb-cell name=twice></nb-cell><nb-input name=n value=${TEXT}>`, { value: 5 }],
  ]) {
    it(`<${where}> waits for its input, with no error and without running the cell that it replaces`, async () => {
      const n = counted(() => 1);
      const { page, notebook, cell, events } = mount(markup, cellsWith(n));
      await nextTask();
      expect(seen(page)).to.equal("");
      Object.assign(page.querySelector(where), hydrate);
      await notebook.settled();
      expect([cell.value, n.runs, events["nb-error"]]).to.eql([10, 0, []]);
    });
  }

  it("a notebook waits for all of its objects", async () => {
    const markup = `<nb-notebook cells=out builtins=${TEXT} files=${TEXT}></nb-notebook>`;
    const { notebook, events } = mount(markup, { out: [["Secret"], (secret) => secret] }, { files: {} });
    await nextTask();
    expect(notebook.status).to.equal("idle");
    notebook.builtins = { Secret: 3 };
    expect([await notebook.value("out"), events["nb-error"]]).to.eql([3, []]);
  });

  it("a check gives no verdict without its test", async () => {
    const { page, notebook } = mount('<nb-notebook><nb-check name=n test="(n) => n > 1">', cellsWith());
    const check = page.querySelector("nb-check");
    await notebook.settled();
    expect(check.status).to.equal("pending");
    check.test = (n) => n > 1;
    expect(check.status).to.equal("wrong");
  });

  it("does not wait for a property that was set before the element was defined", async () => {
    const { page } = mount("");
    const template = Object.assign(document.createElement("template"), {
      innerHTML: `<nb-notebook inputs=${TEXT}></nb-notebook>`,
    });
    const notebook = template.content.firstChild;
    holdTimers();
    page.append(Object.assign(notebook, { inputs: { n: 5 }, module: compile(cellsWith()) }));
    expect(await notebook.value("twice")).to.equal(10);
  });

  it("says so if hydration does not come, and recovers if it then does", async () => {
    const [endWait, warnings] = [holdTimers(), collectWarnings()];
    const { notebook } = mount(`<nb-notebook cells=twice inputs=${TEXT}></nb-notebook>`, cellsWith());
    await nextTask();
    endWait();
    await notebook.settled();
    expect(seen(notebook)).to.include("an object was turned into the text [object Object]");
    expect(warnings.join()).to.include("<nb-notebook> has `inputs` only as text");
    notebook.inputs = { n: 5 };
    await notebook.settled();
    expect(seen(notebook)).to.equal("twice = 10");
  });
});
