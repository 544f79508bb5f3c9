import assert from "node:assert/strict";
import { after, before, describe, it } from "node:test";
import { load } from "nb-embed/prerender";
import { exported } from "../support/exports.js";
import { browser } from "../support/project.js";
import { studio } from "../support/rendering.js";

const box = (x, y, fill) => `<rect x="${x}" y="${y}" width="10" height="10" fill="${fill}"></rect>`;
const link = (name, x, y) => `<a href="http://localhost/${name}">${box(x, y, "red")}</a>`;
/** A PDF lists where each link is in plain text, so links mark the corners of what is printed. */
const chart = (name, width, height) =>
  `<svg width="${width}" height="${height}" style="display: block">${link(`${name}-start`, 0, 0)}${link(`${name}-end`, width - 10, height - 10)}</svg>`;
const cell = (name, markup) => `${name}(html) = html\`${markup}\``;

const here = studio({
  "pictures.js": exported([
    cell("above", '<div style="height: 30px; background: lime"></div>'),
    cell(
      "spills",
      `<svg width="20" height="20" style="display: block; overflow: visible">${box(-50, -60, "red")}${box(900, 50, "blue")}</svg>`,
    ),
    cell(
      "scrolls",
      `<div style="overflow: auto"><svg width="2000" height="10" style="display: block">${box(0, 0, "red")}${box(1990, 0, "blue")}</svg></div>`,
    ),
    cell("framed", "<div>Words<iframe></iframe></div>"),
  ]),
  "paper.js": exported([
    cell("wide", chart("wide", 3000, 100)),
    cell("scrolls", `<div style="overflow: auto; max-width: 500px">${chart("scrolls", 3000, 100)}</div>`),
    cell("filler", '<div style="height: 700px"></div>'),
    cell(
      "figure",
      `<div><h2><a href="http://localhost/figure-title">Title</a></h2>${chart("figure", 400, 3000)}</div>`,
    ),
  ]),
});

const open = async (file, options) =>
  load(here.path(file), [], {
    lock: false,
    cache: here.path(".cache"),
    browser: await browser(),
    ...options,
  });

describe("a picture of a cell", () => {
  const warnings = [];
  let notebook;
  before(async () => (notebook = await open("pictures.js", { onWarning: (text) => warnings.push(text) })));
  after(() => notebook.close());

  /** The size of a PNG, and the colours of its first and last pixels and of any other in it. */
  const read = (png) =>
    notebook.page.evaluate(async (base64) => {
      const image = await createImageBitmap(await (await fetch(`data:image/png;base64,${base64}`)).blob());
      const { width, height } = image;
      const context = new OffscreenCanvas(width, height).getContext("2d");
      context.drawImage(image, 0, 0);
      const pixels = new Uint32Array(context.getImageData(0, 0, width, height).data.buffer);
      const names = { 0xff0000ff: "red", 0xff00ff00: "lime", 0xffff0000: "blue", 0xffffffff: "white" };
      const colors = [...new Set(pixels)].map((pixel) => names[pixel]).sort();
      return { size: [width, height], corners: [names[pixels[0]], names[pixels.at(-1)]], colors };
    }, png.toString("base64"));

  it("has what overflows on every side, past the page's edge too, and nothing of the cell beside it", async () => {
    for (const options of [{}, { captureBeyondViewport: true }])
      assert.deepEqual(await read(await notebook.screenshot("spills", null, options)), {
        size: [960, 120],
        corners: ["red", "blue"],
        colors: ["blue", "red", "white"],
      });
    assert.deepEqual((await read(await notebook.screenshot("above"))).colors, ["lime"]);
  });

  it("has the whole of a chart that scrolls", async () => {
    const { size, corners } = await read(await notebook.screenshot("scrolls"));
    assert.deepEqual([size[0], corners[0]], [2000, "red"]);
    assert.match(await notebook.svg("scrolls"), /^<svg [^>]*width="2000"/);
  });

  it("comes with a warning of what its SVG lacks", async () => {
    assert.match(await notebook.svg("framed"), />Words</);
    assert.deepEqual(warnings, ['The SVG of "framed" leaves out an <iframe>.']);
  });
});

describe("a printed page", () => {
  it("has the whole width of each chart, and a chart on one sheet with its title", async (t) => {
    const notebook = await open("paper.js");
    t.after(() => notebook.close());
    const pdf = (await notebook.pdf(null, { format: "A4" })).toString("latin1");
    const objects = Array.from(pdf.matchAll(/^(\d+) 0 obj\n([^]*?)\nendobj/gm), ([, id, text]) => ({
      id,
      text,
    }));
    const placeOf = (name) => {
      const { id, text } = objects.find(({ text }) => text.includes(`(http://localhost/${name})`));
      const [, , right] = /\/Rect \[(.*?)\]/.exec(text)[1].split(" ").map(Number);
      const sheet = objects.find(({ text }) => new RegExp(`/Annots \\[[^\\]]*\\b${id} 0 R`).test(text)).id;
      return { right, sheet };
    };
    for (const name of ["wide", "scrolls"]) {
      const { right } = placeOf(`${name}-end`);
      assert.ok(right > 560 && right < 596, `${name} ends at ${right} of 596 points`);
    }
    assert.equal(placeOf("figure-title").sheet, placeOf("figure-end").sheet);
    assert.notEqual(placeOf("figure-title").sheet, placeOf("wide-end").sheet);
  });
});
