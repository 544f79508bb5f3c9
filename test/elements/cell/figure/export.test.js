import { expect } from "@open-wc/testing";
import { readFile } from "../../../../src/data/read/index.ts";
import "../../../../src/index.ts";
import { failure, mount, nextTask, seen, serve, stub, untilSeen } from "../../../support/harness.js";
import { element } from "../../../support/notebooks.js";
import { ARQUERO, ARROW, FRUIT } from "../../../support/tables.js";

const CELLS = {
  k: 1,
  rows: [["k"], (k) => [{ n: k }]],
  chart: [
    ["rows"],
    ([{ n }]) =>
      element(
        `<svg width=${n * 10} height=10 style="display:block"><rect width=100 height=10 fill=red /></svg>`,
      ),
  ],
  broken: () => Promise.reject(new Error("no data")),
};

const show = (attributes, cells = CELLS, own = "") =>
  mount(`<nb-notebook cdn=/npm/ ${own}><nb-cell ${attributes}></nb-cell></nb-notebook>`, cells);

const csvOf = (rows) => show("name=rows", { rows: () => rows }).cell.export("csv");

async function readBack(blob) {
  const file = { name: "rows.csv", mimeType: blob.type };
  return readFile(new Uint8Array(await blob.arrayBuffer()), file, undefined, {
    subject: "it",
    warn: expect.fail,
  });
}

describe("a cell's export", () => {
  it("is a picture of the output after any change already made, also when asked before the load", async () => {
    const { cell, notebook } = show("name=chart actions show-source");
    const svg = await cell.export("svg");
    expect([svg.type, await svg.text()]).to.satisfy(
      ([type, text]) => type === "image/svg+xml" && /<rect/.test(text),
    );
    notebook.setAttribute("input-k", 3);
    const png = await cell.export("png");
    const { width, height } = await createImageBitmap(png);
    expect([png.type, width / devicePixelRatio, height / devicePixelRatio]).to.eql(["image/png", 30, 10]);
  });

  for (const [kind, rows] of [
    ["an array", () => FRUIT],
    ["an Arrow table", ARROW],
    ["an Arquero table", ARQUERO],
  ]) {
    it(`writes ${kind} as CSV and as JSON`, async () => {
      const { cell } = show("name=rows", { rows: [["require"], rows] });
      const csv = await cell.export("csv");
      expect(await csv.text()).to.equal(
        "name,kilos,picked\r\npear,1200.5,2024-03-01\r\nfig,,2024-01-09\r\nApple,-7,\r\n",
      );
      expect(await readBack(csv)).to.eql(FRUIT);
      expect(await (await cell.export("json")).text()).to.equal(JSON.stringify(FRUIT));
    });
  }

  it("keeps formulas as text and negative numbers as numbers, and reads back", async () => {
    const texts = ["=1+1", "+1", "-1+1", "@SUM(A1)", "'=x", "＝1", "it's", 'a,"b"\nc', "a;=b", "żółć"];
    const rows = texts.map((text, i) => ({ "=head": text, n: -i - 0.5 }));
    const csv = await csvOf(rows);
    const lines = (await csv.text()).split("\r\n");
    expect(lines.slice(0, 7)).to.eql([
      "'=head,n",
      "'=1+1,-0.5",
      "'+1,-1.5",
      "'-1+1,-2.5",
      "'@SUM(A1),-3.5",
      "''=x,-4.5",
      "'＝1,-5.5",
    ]);
    expect(await readBack(csv)).to.eql(rows);
    expect(await (await csvOf(["-5", "\t=1", " =1", -Infinity])).text()).to.equal(
      `value\r\n-5\r\n"'\t=1"\r\n' =1\r\n'-Infinity\r\n`,
    );
  });

  it("reads back times, booleans and the gaps in a single column", async () => {
    for (const rows of [
      [0, 1e12].map((time) => ({ at: new Date(time), on: time > 0 })),
      [1.5, null, 1e21].map((n) => ({ n })),
    ])
      expect(await readBack(await csvOf(rows))).to.eql(rows);
  });

  it("takes a chart's data from the cell that is named, under the overrides of its copy", async () => {
    const { cell, notebook } = show('name=chart input-k=5 actions="csv:rows"');
    expect(await (await cell.export("csv")).text()).to.equal("n\r\n5\r\n");
    expect(await (await cell.export("json:rows")).text()).to.equal('[{"n":5}]');
    expect(await notebook.value("rows")).to.eql([{ n: 1 }]);
  });

  for (const [name, format, code, message] of [
    ["chart", "csv", "bad-input", 'Name the cell that holds the data, as in "csv:rows"'],
    ["chart", "json", "bad-input", "a part of the page"],
    ["rows", "png", "bad-input", '"rows" draws nothing'],
    ["k", "svg", "bad-input", '"k" draws nothing'],
    ["chart", "pdf", "bad-input", 'Use "png", "svg", "csv" or "json"'],
    ["chart", "csv:row", "unknown-cell", 'Did you mean "rows"'],
    ["broken", "png", "cell", "no data"],
  ]) {
    it(`refuses ${format} of ${name}`, async () => {
      expect((await failure(show(`name=${name}`).cell.export(format), code)).message).to.include(message);
    });
  }

  it("refuses a canvas with another origin's image, and a cell with no notebook", async () => {
    const folder = await serve({
      "a.svg": {
        body: '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>',
        type: "image/svg+xml",
      },
    });
    const image = Object.assign(new Image(), { src: `${folder.replace("localhost", "127.0.0.1")}a.svg` });
    await image.decode();
    const canvas = document.createElement("canvas");
    canvas.getContext("2d").drawImage(image, 0, 0);
    const { message } = await failure(show("name=c", { c: () => canvas }).cell.export("png"), "bad-input");
    expect(message).to.match(/canvas.*origin/);
    await failure(document.createElement("nb-cell").export("png"), "bad-input");
  });
});

describe("actions", () => {
  const items = (cell) => [...cell.shadowRoot.querySelectorAll("[role=menuitem]")];
  const button = (cell) => cell.shadowRoot.querySelector("[part=download]");
  const press = (cell, key) =>
    cell.shadowRoot.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));

  for (const [attributes, offered] of [
    ["name=chart actions", "PNG,SVG"],
    ["name=rows actions", "CSV,JSON"],
    ["name=rows as=table actions", "CSV,JSON"],
    ["name=k actions", "JSON"],
    ['name=chart actions="png, csv:rows"', "PNG,CSV"],
    ["name=broken actions", ""],
    ["name=chart", ""],
  ]) {
    it(`offers ${offered || "nothing"} for ${attributes}`, async () => {
      const { cell, notebook } = show(attributes);
      await notebook.settled();
      expect(
        items(cell)
          .map((item) => item.textContent)
          .join(),
      ).to.equal(offered);
    });
  }

  it("is a menu for the keyboard, in the page's words", async () => {
    const { cell, notebook } = show(
      'name=chart actions="png svg csv:rows"',
      CELLS,
      `words='{"download": "Laden"}'`,
    );
    await notebook.settled();
    button(cell).focus();
    const focused = (key) => (press(cell, key), cell.shadowRoot.activeElement.textContent);
    const keys = ["ArrowDown", "ArrowUp", "ArrowRight", "End", "Home"];
    expect(keys.map(focused)).to.eql(["PNG", "CSV", "PNG", "CSV", "PNG"]);
    await expect(cell).to.be.accessible();
    expect([focused("Escape"), button(cell).getAttribute("aria-expanded")]).to.eql(["Laden", "false"]);
    expect(items(cell)[0].offsetWidth).to.equal(0);
  });

  it("saves a file that is named for its cell", async () => {
    const { cell, notebook } = show('name=chart actions="csv:rows"');
    await notebook.settled();
    const link = await new Promise((resolve) => {
      stub(HTMLAnchorElement.prototype, "click", function () {
        resolve(this);
      });
      button(cell).click();
      items(cell)[0].click();
    });
    expect([link.download, await (await fetch(link.href)).text()]).to.eql(["rows.csv", "n\r\n1\r\n"]);
  });

  it("says what is wrong with its list, and why a file could not be made, and still draws", async () => {
    const { cell, notebook, events } = show('name=chart actions="pdf"');
    await notebook.settled();
    expect(seen(cell)).to.include('cannot be exported as "pdf"');
    cell.actions = "csv csv:row";
    await untilSeen(cell, /^The notebook has no cell named "row"/);
    cell.actions = "csv";
    await notebook.settled();
    expect(seen(cell)).to.equal("");
    items(cell)[0].click();
    await untilSeen(cell, /cannot be written as CSV/);
    await nextTask();
    expect([events["nb-error"].at(-1).error.code, cell.querySelectorAll("svg").length]).to.eql([
      "bad-input",
      1,
    ]);
    cell.removeAttribute("actions");
    await notebook.settled();
    expect(button(cell)).to.equal(null);
  });
});
