import { expect } from "@open-wc/testing";
import "../../../../src/index.ts";
import { frames, mount, nextTask, seen, untilSeen } from "../../../support/harness.js";
import { ARQUERO, ARROW, FRUIT } from "../../../support/tables.js";

async function shown(rows, attributes = "", inputs = []) {
  const mounted = mount(
    `<nb-notebook lang=en-US cdn=/npm/><nb-cell name=rows as=table ${attributes}></nb-cell></nb-notebook>`,
    { rows: [inputs, typeof rows === "function" ? rows : () => rows] },
  );
  await mounted.notebook.settled();
  return mounted;
}

const textsIn = (cell, selector = "tr") =>
  Array.from(cell.querySelectorAll(selector), (row) => Array.from(row.cells, (each) => each.textContent));
const column = (cell, at) => textsIn(cell, "tbody tr").map((row) => row[at]);
const sortBy = (cell, at) => cell.querySelectorAll("th button")[at].click();

const TEXTS = [
  ["name", "kilos", "picked"],
  ["pear", "1,200.5", "3/1/2024"],
  ["fig", "–", "1/9/2024"],
  ["Apple", "-7", "–"],
];

describe('as="table"', () => {
  for (const [kind, rows] of [
    ["an array", () => FRUIT],
    ["an Arrow table", ARROW],
    ["an Arquero table", ARQUERO],
  ]) {
    it(`shows ${kind}, with numbers to the right`, async () => {
      const { cell } = await shown(rows, "", ["require"]);
      expect(textsIn(cell)).to.eql(TEXTS);
      const sides = Array.from(
        cell.querySelector("tbody tr").cells,
        (each) => getComputedStyle(each).textAlign,
      );
      expect(sides).to.eql(["start", "right", "start"]);
      await expect(cell).to.be.accessible();
    });
  }

  it("sorts either way with the empty last, and keeps that for a new value", async () => {
    const { cell, notebook } = await shown(FRUIT);
    const orders = [0, 1, 1, 2].map((at) => (sortBy(cell, at), column(cell, 0).join()));
    expect(orders).to.eql(["Apple,fig,pear", "Apple,pear,fig", "pear,Apple,fig", "fig,pear,Apple"]);
    const sorts = Array.from(cell.querySelectorAll("th"), (head) => head.getAttribute("aria-sort"));
    expect([sorts, FRUIT[0].name]).to.eql([[null, null, "ascending"], "pear"]);
    notebook.redefine("rows", [...FRUIT, { name: "plum", picked: new Date(0) }]);
    await notebook.settled();
    expect(column(cell, 0)).to.eql(["plum", "fig", "pear", "Apple"]);
  });

  it("sorts the numerals of an untyped file as numbers, and leaves them as they are", async () => {
    const { cell } = await shown(["10", "-2", "9.50", "", "-11"]);
    sortBy(cell, 0);
    expect(textsIn(cell).flat()).to.eql(["value", "-11", "-2", "9.50", "10", ""]);
  });

  it("has every column of ragged rows, and their text as text", async () => {
    const { cell } = await shown([{ year: 2024, "<i>": "<b>x</b>" }, null, { constructor: { a: [1n] } }]);
    expect(textsIn(cell)).to.eql([
      ["year", "<i>", "constructor"],
      ["2024", "<b>x</b>", "–"],
      ["–", "–", "–"],
      ["–", "–", '{"a":["1"]}'],
    ]);
  });

  it("takes a format for all columns and for one, and refuses one for no column", async () => {
    const format = `format='{"maximumFractionDigits": 0, "share": {"style": "percent"}}'`;
    const { cell, notebook } = await shown([{ share: 0.25, size: 10.4 }], format);
    expect(textsIn(cell)[1]).to.eql(["25%", "10"]);
    cell.format = { shore: {} };
    await notebook.settled();
    expect(seen(cell)).to.include('names "shore", and the columns are "share" and "size"');
  });

  it("says that there are no rows, in the page's words, and refuses what is none", async () => {
    const { cell, notebook, events } = await shown(Object.assign([], { columns: ["a"] }));
    notebook.setAttribute("words", '{"noRows": "Keine Zeilen"}');
    await notebook.settled();
    expect(seen(cell)).to.match(/^a\s+Keine Zeilen$/);
    notebook.redefine("rows", 5);
    await notebook.settled();
    await nextTask();
    expect(events["nb-error"].map(({ error }) => error.code)).to.eql(["bad-input"]);
    expect(seen(cell)).to.include('"rows" cannot be shown as a table');
  });

  for (const length of [100_000, 1_000_000]) {
    it(`has only the rows in view of ${length}, from the first to the last`, async () => {
      const { cell } = await shown(Array.from({ length }, (_, n) => ({ n: `${n}` })));
      const box = cell.querySelector("table").parentElement;
      const inView = async (share) => {
        box.scrollTop = share * box.scrollHeight;
        await frames(3);
        const { top, bottom } = box.getBoundingClientRect();
        const rows = [...cell.querySelectorAll("tbody tr")];
        const [first, last] = [rows[0], rows.at(-1)].map((row) => row.getBoundingClientRect());
        const head = cell.querySelector("th").getBoundingClientRect();
        expect(rows.length).to.be.below(100);
        expect(head.top).to.be.closeTo(top, 1);
        expect([first.top <= head.bottom + 1, last.bottom >= bottom - 2]).to.eql([true, true]);
        const visible = rows.filter((row) => row.getBoundingClientRect().top < bottom);
        expect(visible.at(-1).getAttribute("aria-rowindex")).to.equal(`${+visible.at(-1).textContent + 2}`);
        return +visible.at(-1).textContent;
      };
      await frames(3);
      expect(await inView(0)).to.be.below(20);
      expect(await inView(0.5)).to.be.closeTo(length / 2, 50);
      expect(await inView(1)).to.equal(length - 1);
      expect(cell.querySelector("table").getAttribute("aria-rowcount")).to.equal(`${length + 1}`);
      sortBy(cell, 0);
      sortBy(cell, 0);
      expect(column(cell, 0)[0]).to.equal(`${length - 1}`);
    });
  }

  it("scrolls within a narrow page", async () => {
    const wide = Object.fromEntries(Array.from({ length: 30 }, (_, i) => [`column${i}`, i]));
    const { page, cell } = await shown([wide]);
    Object.assign(page.style, { width: "300px", display: "flex" });
    expect([page.scrollWidth, cell.querySelector("table").offsetWidth > 300]).to.eql([300, true]);
  });
});

describe("a data table or SQL cell", () => {
  const operations = {
    from: { table: "rows" },
    sort: [],
    slice: {},
    filter: [],
    select: { columns: ["name"] },
  };
  const table = [
    ["__query", "rows", "invalidation"],
    (query, rows, end) => query(rows, operations, end, "rows"),
  ];

  it("is a table by default, unlike its source, and unless the page has an inspector for it", async () => {
    const { notebook, cells } = mount(
      `<nb-notebook><nb-cell name=table></nb-cell><nb-cell name=rows></nb-cell><nb-cell name=table></nb-cell></nb-notebook>`,
      { rows: () => FRUIT, table },
    );
    cells[2].inspector = (node) => ({ fulfilled: (rows) => (node.textContent = rows.length) });
    await notebook.settled();
    expect(textsIn(cells[0]).flat()).to.eql(["name", "pear", "fig", "Apple"]);
    expect([seen(cells[1]).slice(0, 15), seen(cells[2])]).to.eql(["rows = Array(3)", "3"]);
  });

  it("shows the failure of a query that had begun to give rows", async () => {
    const db = {
      sql() {},
      queryTag: (strings) => [strings[0]],
      queryStream: async () => ({
        schema: [{ name: "a" }],
        async *readRows() {
          yield [{ a: 1 }];
          throw new Error("out of memory");
        },
      }),
    };
    const { cell } = mount(`<nb-notebook><nb-cell name=result></nb-cell></nb-notebook>`, {
      result: [["__query", "invalidation"], (query, end) => query.sql(db, end, "db")`SELECT 1`],
    });
    await untilSeen(cell, /failed/);
    expect(seen(cell)).to.equal('The query of "result" failed: out of memory.');
  });
});
