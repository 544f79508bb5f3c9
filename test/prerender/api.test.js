import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { describe, it } from "node:test";
import { ObservablePrerenderError, load } from "nb-embed/prerender";
import { Cluster } from "puppeteer-cluster";
import { chromium } from "../../scripts/browsers.js";
import { exported } from "../support/exports.js";
import { browser } from "../support/project.js";
import { CHROME_PATH, sizeOfPng, studio } from "../support/rendering.js";

const here = studio({ "other.bin": Buffer.from([0, 255, 128]), "secret.txt": "secret" });
const OFFLINE = { lock: false, cache: here.path(".cache") };

async function open(t, targets, config) {
  const notebook = await load(here.path("shapes"), targets, {
    ...OFFLINE,
    browser: await browser(),
    ...config,
  });
  t.after(() => notebook.close());
  return notebook;
}

describe("nb-embed/prerender", () => {
  it("is the same to require", () => {
    assert.equal(createRequire(import.meta.url)("nb-embed/prerender").load, load);
  });

  it("applies calls in order, awaited or not", async (t) => {
    const notebook = await open(t, ["chart"]);
    notebook.redefine("size", 11);
    const first = notebook.svg("chart");
    notebook.redefine({ size: 12 });
    const second = notebook.html("chart", here.path("chart.html"));
    assert.match(await first, /^<svg [^>]*width="11"/m);
    assert.match(await second, /width="12"/);
    assert.equal(here.read("chart.html"), await second);
    assert.equal(await (await notebook.$("chart")).$eval("rect", (rect) => rect.getAttribute("fill")), "red");
  });

  it("carries values both ways with their types, and refuses what cannot be serialized", async (t) => {
    const notebook = await open(t, ["echo"]);
    const value = [new Date(5), new Map([[1, new Set([2n])]]), Float32Array.of(1.5), NaN, -0, undefined];
    value.push(value);
    await notebook.redefine("colour", value);
    assert.deepEqual(await notebook.value("echo"), value);
    await assert.rejects(notebook.value("tall"), ObservablePrerenderError);
    await assert.rejects(
      notebook.redefine("colour", () => 1),
      /"colour".*function/i,
    );
  });

  it("replaces a binary attachment whole, and lets the page read no other file", async (t) => {
    const notebook = await open(t, ["bytes"]);
    await notebook.fileAttachments({ "a.bin": here.path("other.bin") });
    assert.deepEqual([...(await notebook.value("bytes"))], [0, 255, 128]);
    const paths = ["/secret.txt", "/..%2Fsecret.txt", here.path("secret.txt")];
    const statuses = await notebook.page.evaluate(
      (paths) => Promise.all(paths.map(async (path) => (await fetch(path)).status)),
      paths,
    );
    assert.deepEqual(statuses, [404, 404, 404]);
  });

  it("inlines the styles of classes in an SVG", async (t) => {
    const notebook = await open(t, ["chart", "style"]);
    const svg = await notebook.svg("chart");
    assert.match(svg, /xmlns="http:\/\/www.w3.org\/2000\/svg"/);
    assert.match(svg, /<rect [^>]*stroke: ?rgb\(0, 0, 255\)/);
  });

  it("gives an SVG what it inherits from the body, from its cell and from a box around it", async (t) => {
    const art = '<svg width="9" height="9" aria-label="a > b"><text>a</text></svg>';
    here.write({
      "inherits.js": exported([
        `plain(html) = html\`${art}\``,
        `ruled(html) = html\`${art}\``,
        `boxed(html) = html\`<div style="color: rgb(0, 0, 3)">${art}</div>\``,
        "style(html) = html`<style>body { color: rgb(0, 0, 1) } #notebook-ruled { color: rgb(0, 0, 2) }</style>`",
      ]),
    });
    const notebook = await load(here.path("inherits.js"), [], { ...OFFLINE, browser: await browser() });
    t.after(() => notebook.close());
    await notebook.waitFor();
    for (const [i, cell] of ["plain", "ruled", "boxed"].entries()) {
      const read = (text) => {
        const svg = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
        return [svg.getAttribute("color"), svg.getAttribute("aria-label"), svg.textContent];
      };
      const seen = await notebook.page.evaluate(read, await notebook.svg(cell));
      assert.deepEqual(seen, [`rgb(0, 0, ${i + 1})`, "a > b", "a"]);
    }
  });

  it("has each repeated override in place for the page's own calls, and refuses a wrong name each time", async (t) => {
    const notebook = await open(t, ["chart"]);
    await notebook.waitFor();
    for (const size of [21, 22, 23]) {
      await notebook.redefine("size", size);
      assert.equal(
        await notebook.page.evaluate(() => document.querySelector("nb-notebook").value("size")),
        size,
      );
      await assert.rejects(notebook.redefine({ size, sise: 1 }), /"sise"/);
    }
    await notebook.redefine("size", 24);
  });

  it("saves images at a scale, cells taller than the window, and PDF", async (t) => {
    const notebook = await open(t, ["chart", "tall"]);
    await notebook.screenshot("chart", here.path("chart.png"), { scale: 2 });
    assert.deepEqual(sizeOfPng(readFileSync(here.path("chart.png"))), [2 * (800 - 16), 80]);
    assert.equal(sizeOfPng(await notebook.screenshot("tall"))[1], 1500);
    assert.equal((await notebook.screenshot("chart", here.path("a.webp"))).toString("latin1", 8, 12), "WEBP");
    assert.equal((await notebook.screenshot("tall", here.path("a.jpg"))).readUInt16BE(0), 0xffd8);
    assert.equal((await notebook.pdf()).toString("latin1", 0, 5), "%PDF-");
  });

  it("moves a figure that would cross the end of a page to the next", async (t) => {
    const block = (name) =>
      `${name}(html) = html\`<figure><div style="height:300px">a</div><div style="height:300px">b</div></figure>\``;
    here.write({ "figures.js": exported(["a", "b", "c"].map(block)) });
    const notebook = await load(here.path("figures.js"), [], { ...OFFLINE, browser: await browser() });
    t.after(() => notebook.close());
    // Split, they would fit on two.
    assert.equal((await notebook.pdf()).toString("latin1").match(/\/Type \/Page\b/g).length, 3);
  });

  it("keeps a figure's title, legend and references in its SVG", async (t) => {
    const swatch = '<svg width="9" height="9"><rect width="9" height="9" fill="teal"></rect></svg>';
    const plot =
      '<svg width="300" height="200"><rect width="300" height="200" fill="url(#fade)"></rect></svg>';
    here.write({
      "figure.js": exported([
        `figure(html) = html\`<figure><h2>Title</h2><div>${swatch} Key</div>${plot}</figure>\``,
        'defs(svg) = svg`<svg height="0"><linearGradient id="fade"></linearGradient></svg>`',
      ]),
    });
    const notebook = await load(here.path("figure.js"), [], { ...OFFLINE, browser: await browser() });
    t.after(() => notebook.close());
    await notebook.waitFor();
    const svg = await notebook.svg("figure");
    for (const part of [">Title<", "Key<", "teal", 'width="300"', '<linearGradient id="fade"'])
      assert.ok(svg.includes(part), part);
  });

  it("lists each change of status with `benchmark`", async (t) => {
    here.write({ "timed.js": exported(["a = 1", "echo(a) = a"]) });
    const notebook = await load(here.path("timed.js"), ["echo"], {
      ...OFFLINE,
      browser: await browser(),
      benchmark: true,
    });
    t.after(() => notebook.close());
    await notebook.waitFor("echo");
    const own = notebook.events.filter(({ data }) => data.name === "echo");
    assert.deepEqual(
      own.map(({ data }) => data.status),
      ["pending", "fulfilled"],
    );
  });

  it("names a cell that is unknown, throws or never settles", async (t) => {
    const notebook = await open(t, ["picky"], { inputs: { size: 1 }, timeout: 3 });
    await notebook.waitFor("picky", "rejected");
    await assert.rejects(notebook.value("picky"), /"picky".*too small/);
    await assert.rejects(notebook.value("chrat"), /"chrat".*"chart"/);
    await assert.rejects(notebook.value("never"), /"never"/);
  });

  it("works in the pages of puppeteer-cluster", async () => {
    const cluster = await Cluster.launch({
      concurrency: Cluster.CONCURRENCY_CONTEXT,
      maxConcurrency: 2,
      timeout: 120_000,
      puppeteerOptions: { ...(await chromium()), executablePath: CHROME_PATH },
    });
    try {
      await cluster.task(async ({ page, data }) => {
        const notebook = await load(here.path("shapes"), ["chart"], { ...OFFLINE, page });
        await notebook.redefine("size", data);
        return sizeOfPng(await notebook.screenshot("chart"))[1];
      });
      assert.deepEqual(await Promise.all([21, 22, 23].map((size) => cluster.execute(size))), [21, 22, 23]);
    } finally {
      await cluster.close();
    }
  });
});
