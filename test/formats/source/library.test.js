import { expect } from "@open-wc/testing";
import { failure, keep, moduleText, requestsFor, serve } from "../../support/harness.js";
import { ojs, openSource } from "../../support/source.js";

describe("a source notebook's library", () => {
  it("is its own, beside that of a compiled notebook that it imports", async () => {
    const classic = moduleText({ theirs: [["html"], (html) => html`<p>${"<b>x</b>"}</p>`] });
    const cells = ['const ours = html`<p>${"<b>x</b>"}</p>`;', ojs('import {theirs} from "./classic.js"')];
    const notebook = await openSource(cells, {}, { "classic.js": classic });
    const [ours, theirs] = [await notebook.value("ours"), await notebook.value("theirs")];
    expect([ours.textContent, theirs.textContent]).to.eql(["<b>x</b>", "x"]);
  });

  it("has d3, Plot, Inputs and the sample data, and yields to the notebook and the host", async () => {
    const notebook = await openSource(
      [
        "const all = [d3.sum([1, 2]), Plot.barY([1]).plot().localName, Inputs.range().value, penguins.length, typeof dark, svg, md];",
        "const svg = 'own';",
      ],
      { builtins: { md: "host" } },
    );
    expect(await notebook.value("all")).to.eql([3, "svg", 0.5, 344, "boolean", "own", "host"]);
  });

  it("reads attachments beside the file, or from `files`", async () => {
    const cell = `const file = FileAttachment("data/a.csv");
      const all = [file.name, file.mimeType, file instanceof FileAttachment, await file.csv({typed: true}),
        await FileAttachment("./b.txt").dsv({delimiter: ";", array: true}), file.href.endsWith("/data/a.csv")];`;
    const notebook = await openSource(
      [cell, 'const lost = FileAttachment("c.json").json();'],
      { files: { "b.txt": new Blob(["1;2"]) } },
      { "data/a.csv": "n\n1" },
    );
    expect(await notebook.value("all")).to.eql(["a.csv", "text/csv", true, [{ n: 1 }], [["1", "2"]], true]);
    expect((await failure(notebook.value("lost"), "load")).message).to.contain('"c.json"');
  });
});

describe("a source cell's imports", () => {
  const ESM = (value) => ({
    body: `export default ${value}; export const named = ${value};`,
    type: "text/javascript",
  });

  it("resolve beside the file, written or computed", async () => {
    const cells = [
      'import a, {named} from "./lib/a.js";\nimport data from "./d.json" with {type: "json"};',
      'const all = [a, named, data, (await import(`./lib/${"a"}.js`)).named, import.meta.url.split("/").pop(), import.meta.resolve("./x") === new URL("x", import.meta.url).href];',
    ];
    const notebook = await openSource(cells, {}, { "lib/a.js": ESM(1), "d.json": "[2]" });
    expect(await notebook.value("all")).to.eql([1, 1, [2], 1, "report.html", true]);
  });

  it("come from `cdn`, however npm is spelled", async () => {
    const cdn = await serve({
      "one@2/+esm": ESM(1),
      "two/+esm": ESM(2),
      "three@1/a.js": ESM(3),
      "four/sub/+esm": ESM(4),
    });
    const cells = [
      'import a from "npm:one@2";\nimport b from "two";\nimport c from "https://cdn.jsdelivr.net/npm/three@1/a.js";',
      'const all = [a, b, c, (await import("npm:" + "four/sub")).default, import.meta.resolve("npm:two")];',
    ];
    expect(await (await openSource(cells, { cdn })).value("all")).to.eql([1, 2, 3, 4, `${cdn}two/+esm`]);
  });

  it("come from `libraries`: a module, a script, an ES module, or for a URL", async () => {
    const folder = await serve({ "two.mjs": ESM(2) });
    const libraries = {
      one: { named: 1 },
      "npm:two": `${folder}two.mjs`,
      "d3@7": "/npm/d3/dist/d3.min.js",
      "https://far.test/x.js": { default: 4 },
    };
    const cells = [
      'import one, {named} from "npm:one@3";\nimport two from "npm:two";\nimport {sum} from "npm:d3@7";\nimport four from "https://far.test/x.js";',
      ojs('again = (await import("one")).named'),
      "const all = [one.named, named, two, sum([1, 2]), four, again];",
    ];
    expect(await (await openSource(cells, { libraries })).value("all")).to.eql([1, 1, 2, 3, 4, 1]);
  });

  it("load only when needed, and say what is missing", async () => {
    const cdn = await serve({});
    const notebook = await openSource(['import x from "npm:gone";', "const y = 1;"], { cdn });
    expect([await notebook.value("y"), await requestsFor(`${cdn}gone/+esm`)]).to.eql([1, []]);
    expect((await failure(notebook.value("x"), "load")).message)
      .to.contain("gone/+esm")
      .and.contain("`libraries`");
  });

  it("follow a change of `libraries`", async () => {
    const notebook = await openSource(['import {n} from "npm:one";', "const both = [n, d3.n];"], {
      libraries: { one: { n: 1 }, d3: { n: 1 } },
    });
    keep(notebook, "both");
    await notebook.settled();
    notebook.configure({ libraries: { one: { n: 2 }, d3: { n: 3 } } });
    expect(await notebook.value("both")).to.eql([2, 3]);
  });
});
