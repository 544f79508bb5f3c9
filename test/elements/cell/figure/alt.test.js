import { expect } from "@open-wc/testing";
import "../../../../src/index.ts";
import { mount, nextTask } from "../../../support/harness.js";
import { element } from "../../../support/notebooks.js";

const CHART = "<svg><text>10</text></svg>";

function described(cell) {
  const output = cell.querySelector(".nb-output");
  return [output.getAttribute("role"), output.getAttribute("aria-label")];
}

describe("alt", () => {
  for (const [markup, role] of [
    [CHART, "img"],
    ["<canvas></canvas>", "img"],
    [`<figure><h2>Sales</h2>${CHART}</figure>`, "group"],
    [`<div><input aria-label=year>${CHART}</div>`, "group"],
    ["<svg><a href=#a><text>a</text></a></svg>", "group"],
  ]) {
    it(`makes ${markup} a named ${role}`, async () => {
      const { notebook, cell } = mount(
        `<nb-notebook><nb-cell name=x alt="Sales rose"></nb-cell></nb-notebook>`,
        {
          x: () => element(markup),
        },
      );
      await notebook.settled();
      expect(described(cell)).to.eql([role, "Sales rose"]);
      await expect(cell).to.be.accessible();
    });
  }

  it("follows a control that comes later, a failure and its own changes", async () => {
    const { notebook, cell } = mount(`<nb-notebook><nb-cell name=x alt=one></nb-cell></nb-notebook>`, {
      ok: true,
      x: [["ok"], (ok) => (ok ? element(`<div>${CHART}</div>`) : Promise.reject(new Error("no")))],
    });
    const after = async (change) => (change(), await notebook.settled(), await nextTask(), described(cell));
    await notebook.settled();
    expect(await after(() => cell.value.append(element("<button></button>")))).to.eql(["group", "one"]);
    expect(await after(() => notebook.redefine("ok", false))).to.eql(["alert", null]);
    expect(await after(() => (notebook.reset(), (cell.alt = "two")))).to.eql(["img", "two"]);
    expect(await after(() => cell.removeAttribute("alt"))).to.eql([null, null]);
  });
});

describe("a slider of Inputs", () => {
  it("has its label, else its cell's name, with no attribute", async () => {
    const { notebook, page } = mount(
      `<nb-notebook cdn=/npm/ cells="viewof a, viewof size, viewof c"></nb-notebook>`,
      {
        "viewof a": [["Inputs"], (Inputs) => Inputs.range([0, 9], { label: "Year" })],
        "viewof size": [["Inputs"], (Inputs) => Inputs.range([0, 9])],
        "viewof c": [["Inputs"], (Inputs) => Inputs.form([Inputs.range([0, 9], { label: "Inner" })])],
      },
    );
    await notebook.settled();
    const names = Array.from(page.querySelectorAll("[type=range]"), (slider) =>
      slider.getAttribute("aria-label"),
    );
    expect(names).to.eql(["Year", "size", "Inner"]);
    await expect(page).to.be.accessible();
  });
});
