import { expect } from "@open-wc/testing";
import "../../../src/index.ts";
import { mount, nextTask, seen } from "../../support/harness.js";
import { element, moveTo } from "../../support/notebooks.js";

function withCheck(attributes, cells = {}, children = "") {
  const mounted = mount(
    `<nb-notebook><nb-check name=mean ${attributes}>${children}</nb-check></nb-notebook>`,
    cells,
  );
  const check = mounted.page.querySelector("nb-check");
  const verdict = async () => (await mounted.notebook.settled(), check.status);
  return { ...mounted, check, verdict };
}

describe("<nb-check>", () => {
  // First, while the code that judges has not been loaded.
  it("has its verdict once the notebook has settled, though it came late", async () => {
    const { notebook } = mount("<nb-notebook id=late></nb-notebook>", { mean: 1 });
    await notebook.ready;
    const check = notebook.appendChild(element("<nb-check name=mean expect=1></nb-check>"));
    await notebook.settled();
    expect(check.status).to.equal("right");
  });

  it("follows a learner's cell through every status, calmly and accessibly", async () => {
    const { page, notebook, check, events, verdict } = withCheck("expect=42.5");
    const answers = [undefined, () => null.x, () => 40, () => 42.5];
    const said = [];
    for (const answer of answers) {
      if (answer) notebook.define("mean", [], answer);
      said.push([
        await verdict(),
        check.shadowRoot.querySelector("[role=status]").textContent.replace(/ Cell .*/, ""),
      ]);
      await expect(page).to.be.accessible();
    }
    expect(said).to.eql([
      ["missing", "Write a cell named mean."],
      ["error", "mean does not run yet."],
      ["wrong", "mean is not right yet."],
      ["right", "mean is right."],
    ]);
    notebook.define("mean", [], () => new Promise(() => {}));
    await nextTask();
    expect([check.getAttribute("status"), events["nb-error"]]).to.eql(["pending", []]);
  });

  it("shows the slot of its status alone", async () => {
    const { notebook, check, verdict } = withCheck(
      "expect=1",
      { mean: 2 },
      "<p slot=wrong>Again</p><p slot=right>Well done</p>",
    );
    await verdict();
    expect(seen(check)).to.equal("Again");
    notebook.redefine("mean", 1);
    await verdict();
    expect(seen(check)).to.equal("Well done");
  });

  const cases = [
    ["expect=42", "42", "wrong"],
    ["expect=north", "north", "right"],
    ["expect=0.3", 0.1 + 0.2, "wrong"],
    ["expect='[{\"a\": 0.3}]' tolerance=1e-9", [{ a: 0.1 + 0.2 }], "right"],
    ["expect=2024-02-29", new Date("2024-02-29"), "right"],
    ["expect=NaN", NaN, "right"],
    ["expect=null", undefined, "wrong"],
    ["", 0, "right"],
  ];
  for (const [attributes, value, status] of cases) {
    it(`finds ${typeof value} ${String(value)} ${status} for "${attributes}"`, async () => {
      expect(await withCheck(attributes, { mean: () => value }).verdict()).to.equal(status);
    });
  }

  it("takes any value as expect, and a predicate as test, without running the cell again", async () => {
    let runs = 0;
    const { check, verdict } = withCheck("", { mean: () => (runs++, new Map([["a", new Set([1])]])) });
    const judged = async (properties) => (
      Object.assign(check, properties),
      await verdict(),
      await nextTask(),
      check.status
    );
    expect(await judged({ expect: new Map([["a", new Set([1])]]) })).to.equal("right");
    expect(await judged({ expect: new Map([["a", new Set([2])]]) })).to.equal("wrong");
    expect(await judged({ test: async (map) => map.has("a") })).to.equal("right");
    expect([await judged({ test: (map) => map.length.toFixed() }), runs]).to.eql(["wrong", 1]);
  });

  it("follows a name that the notebook leaves blank, as an override fills and clears it", async () => {
    const { notebook, verdict } = withCheck("expect=1", { y: [["mean"], (mean) => mean] });
    const verdicts = [await verdict()];
    for (const step of [
      () => notebook.redefine("mean", 1),
      () => notebook.redefine("mean", 2),
      () => notebook.reset(),
    ]) {
      step();
      verdicts.push(await verdict());
    }
    expect(verdicts).to.eql(["missing", "right", "wrong", "missing"]);
  });

  it("keeps advice for the page's author from the learner", async () => {
    const reasons = [];
    for (const mean of [
      [["total"], (total) => total],
      [["require"], (require) => require("/nowhere.js")],
    ]) {
      const { check, verdict } = withCheck("expect=1", { mean });
      await verdict();
      reasons.push(check.shadowRoot.textContent.replace(/.*mean does not run yet. /s, ""));
    }
    expect(reasons).to.eql(["It uses total, which is not defined.", "Something that it needs did not load."]);
  });

  const fields = {
    "a view of text": ["", { "viewof mean": () => element("<input id=field>") }, '"4"'],
    "a view of a number": ["", { "viewof mean": () => element("<input id=field type=number>") }, "4"],
    "a text field": ["<input id=field><nb-input name=mean from=field></nb-input>", { mean: 0 }, '"4"'],
    "a number field": [
      "<input id=field type=number><nb-input name=mean from=field></nb-input>",
      { mean: 0 },
      "4",
    ],
    "text read as a number": [
      "<input id=field><nb-input name=mean from=field type=number></nb-input>",
      { mean: 0 },
      "4",
    ],
  };
  for (const [title, [markup, cells, expected]] of Object.entries(fields)) {
    it(`takes ${title} for missing while it is empty`, async () => {
      const { page, notebook } = mount(
        `<nb-notebook>${markup || '<nb-cell name="viewof mean"></nb-cell>'}<nb-check name=mean expect='${expected}'></nb-check></nb-notebook>`,
        cells,
      );
      const verdict = async () => (
        await notebook.settled(),
        await nextTask(),
        page.querySelector("nb-check").status
      );
      const verdicts = [await verdict()];
      for (const text of ["0", "4", ""]) {
        moveTo(page.querySelector("#field"), text);
        verdicts.push(await verdict());
      }
      expect(verdicts).to.eql(["missing", "wrong", "right", "missing"]);
    });
  }

  it("takes a computed NaN for wrong", async () => {
    expect(await withCheck("expect=1", { mean: () => 0 / 0 }).verdict()).to.equal("wrong");
  });

  for (const attributes of ["expect='[1,'", "expect=1 tolerance=small"]) {
    it(`tells the teacher of ${attributes}`, async () => {
      const { events, verdict } = withCheck(attributes, { mean: 1 });
      expect([await verdict(), events["nb-error"].map(({ error }) => error.code)]).to.eql([
        "error",
        ["bad-input"],
      ]);
    });
  }
});
