import { expect } from "@open-wc/testing";
import "../../../../src/index.ts";
import { mount, nextTask, seen } from "../../../support/harness.js";
import { element, moveTo, slider } from "../../../support/notebooks.js";
import { SLIDER, serveSource } from "../../../support/source.js";

async function shown(value, { format, lang = "en-US" } = {}) {
  const mounted = mount(
    `<nb-notebook lang=${lang}><nb-cell name=x as=text ${format ? `format='${format}'` : ""}></nb-cell></nb-notebook>`,
    { x: () => value },
  );
  await mounted.notebook.settled();
  await nextTask();
  return { ...mounted, text: mounted.cell.textContent.replace(/\s/g, " ") };
}

const DAY = new Date("2024-03-01");

describe('as="text"', () => {
  for (const [value, options, text] of [
    [1234567.891, {}, "1,234,567.891"],
    [1234.5, { lang: "de" }, "1.234,5"],
    [1234.5, { lang: "de_DE" }, "1.234,5"],
    [0.256, { format: '{"style": "percent"}' }, "26%"],
    ["0.5", { format: '{"style": "percent"}' }, "50%"],
    [0.000012, {}, "0.000012"],
    [-0, {}, "0"],
    [10n ** 20n, {}, "100,000,000,000,000,000,000"],
    [2024, { format: '{"useGrouping": false}' }, "2024"],
    [DAY, {}, "3/1/2024"],
    [DAY, { lang: "fr", format: '{"dateStyle": "long"}' }, "1 mars 2024"],
    [new Date("2024-03-01T18:30Z"), { format: '{"timeZone": "Asia/Tokyo"}' }, "3/2/2024, 3:30 AM"],
    [["a", "b", "c"], {}, "a, b, and c"],
    [new Set(["a", "b"]), { lang: "de", format: '{"type": "disjunction"}' }, "a oder b"],
    [[0.1, 0.2], { format: '{"style": "percent"}' }, "10% and 20%"],
    ["<b>bold</b>", {}, "<b>bold</b>"],
    [element("<p>a <b>b</b><style>p {}</style></p>"), {}, "a b"],
    ["012", {}, "012"],
    [false, {}, "false"],
    [null, {}, "–"],
    [NaN, {}, "–"],
  ]) {
    it(`writes ${text} with ${JSON.stringify(options)}`, async () => {
      const { cell, ...result } = await shown(value, options);
      expect([result.text, cell.querySelector(".nb-output").children.length]).to.eql([text, 0]);
    });
  }

  for (const [value, format, message] of [
    [1, "percent", /`format` cannot be read/],
    [1, "[]", /not an object/],
    [1, '{"style": "percentage"}', /percentage|style/],
    ["text", '{"style": "currency"}', /currency/i],
    [1, '{"maximumFractionDigit": 1}', /no option "maximumFractionDigit"/],
    [1, '{"dateStyle": "long"}', /is a number, and its `format` is for a date/],
    [{ a: 1 }, undefined, /"x" cannot be shown as text: it is an object/],
    [[{ a: 1 }], undefined, /holds an object/],
  ]) {
    it(`refuses ${JSON.stringify(value)} with the format ${format}`, async () => {
      const { cell, events } = await shown(value, { format });
      expect(events["nb-error"].map(({ error }) => error.code)).to.eql(["bad-input"]);
      expect(cell.querySelector("[role=alert]").textContent).to.match(message);
    });
  }

  it("stands in its line, and does not narrow the notebook's width", async () => {
    const { page, notebook, cell } = mount(
      `<nb-notebook id=n style="width: 500px"></nb-notebook><p lang=en>It is <nb-cell for=n name=w as=text></nb-cell> wide.</p><p>One line</p>`,
      { w: [["width"], (width) => width] },
    );
    await notebook.settled();
    const [sentence, line] = page.querySelectorAll("p");
    expect([seen(sentence), sentence.offsetHeight]).to.eql(["It is 500 wide.", line.offsetHeight]);
    cell.hidden = true;
    expect(seen(sentence)).to.equal("It is wide.");
  });

  it("follows its value, format, language and as", async () => {
    const { notebook, cell, events } = await shown(1000.5, { format: "{" });
    const after = async (change) => (change(), await nextTask(), await notebook.settled(), seen(cell));
    expect(await after(() => (cell.format = { maximumFractionDigits: 2 }))).to.equal("1,000.5");
    expect(await after(() => notebook.redefine("x", 2000.125))).to.equal("2,000.13");
    expect(await after(() => (notebook.lang = "de"))).to.equal("2.000,13");
    expect(await after(() => cell.removeAttribute("as"))).to.equal("x = 2000.125");
    expect([events["nb-error"].length, cell.value]).to.eql([1, 2000.125]);
  });

  it("shows a view's value beside its control, and a copy's own", async () => {
    const { notebook, cells } = mount(
      `<nb-notebook lang=en><nb-cell name="viewof a"></nb-cell><nb-cell name=b as=text></nb-cell>
      <nb-cell name=b as=text input-a=50></nb-cell><nb-cell name="viewof a" as=text></nb-cell></nb-notebook>`,
      { "viewof a": () => slider(1), b: [["a"], (a) => a * 100] },
    );
    await notebook.settled();
    moveTo(cells[0].querySelector("input"), 20);
    await notebook.settled();
    expect(cells.slice(1, 3).map(seen)).to.eql(["2,000", "5,000"]);
    expect(seen(cells[3])).to.include('Its value is "a"');
  });

  it("shows the value of a source cell's name, and not what the cell displays", async () => {
    const src = await serveSource([`const n = view(${SLIDER});`]);
    const { notebook, cells } = mount(
      `<nb-notebook src=${src}><nb-cell name=n as=text></nb-cell><nb-cell name=n></nb-cell></nb-notebook>`,
    );
    await notebook.settled();
    moveTo(cells[1].querySelector("input"), 7);
    await notebook.settled();
    expect([cells[0].textContent, cells[0].querySelector("input")]).to.eql(["7", null]);
  });

  it("says that there is no other as", async () => {
    const { notebook, cell } = mount(`<nb-notebook><nb-cell name=x as=list></nb-cell></nb-notebook>`, {
      x: 1,
    });
    await notebook.settled();
    expect(seen(cell)).to.equal('`as` is "text" or "table", and not "list".');
  });
});
