import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, describe, it } from "node:test";
import { load } from "nb-embed/prerender";
import { exported } from "../support/exports.js";
import { browser, installed } from "../support/project.js";
import { studio } from "../support/rendering.js";

const box = (code, inputs = "") =>
  `(html${inputs}) = { const node = html\`<p>early</p>\`; const done = () => (node.textContent = "done"); ${code}; return node; }`;
const DOT = "data:image/svg+xml," + encodeURIComponent('<svg xmlns="http://www.w3.org/2000/svg"/>');

const FONT = readFileSync(installed("katex/dist/fonts/KaTeX_Size3-Regular.woff2"), "base64");

/** Each shows "done" in the end. */
const LATE = {
  timer: box("setTimeout(done, 20_000)"),
  delayedTransition: box('d3.select(node).transition().delay(8000).on("end", done)', ", d3"),
  forceLayout: box('d3.forceSimulation([{}, {}]).on("end", done)', ", d3"),
  chainedAnimations: box(
    "node.animate({ opacity: [0, 1] }, 9000).onfinish = () => node.animate({ opacity: [1, 0] }, 9000).finished.then(done)",
  ),
  fetched: box(`fetch("${DOT}").then((response) => response.text()).then(() => setTimeout(done, 9000))`),
  drawnImage: box(`Object.assign(new Image(), { onload: () => setTimeout(done, 9000), src: "${DOT}" })`),
  font: box(
    `const font = new FontFace("Late", "url(data:font/woff2;base64,${FONT})"); document.fonts.add(font); node.style.fontFamily = "Late"; font.loaded.then(() => (node.removeAttribute("style"), done()))`,
  ),
  worked: box(
    'Object.assign(new Worker(URL.createObjectURL(new Blob(["onmessage = () => postMessage(0)"]))), { onmessage: done }).postMessage(0)',
  ),
  measured: box("new ResizeObserver(done).observe(node)"),
  seen: box("new IntersectionObserver(([entry]) => entry.isIntersecting && done()).observe(node)"),
  visible: box("await visibility(); done()", ", visibility"),
  counted: '(count, html) = html`<p>${count === 100 ? "done" : count}</p>`',
};

const here = studio({
  "late.js": exported([
    'tall(html) = html`<div style="height: 9000px"></div>`',
    "count = { for (let i = 0; i <= 100; i++) yield i; }",
    "size = 200",
    ...Object.entries(LATE).map(([name, cell]) => name + cell),
    'bars(d3, size) = { const svg = d3.create("svg"); svg.append("rect").attr("width", 0).transition().duration(1000).ease(d3.easeLinear).attr("width", size); return svg.node(); }',
    'faded(html) = html`<p style="animation: fade 20s forwards">a<style>@keyframes fade { to { opacity: 0.25 } }</style></p>`',
    'moved(html) = { const node = html`<p>a</p>`; node.animate({ opacity: 0.5 }, { duration: 9000, fill: "forwards" }); return node; }',
    `lazy(html) = html\`<img loading="lazy" src="\${URL.createObjectURL(new Blob(['<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"/>'], { type: "image/svg+xml" }))}">\``,
    'framed(html) = html`<iframe loading="lazy" src="${URL.createObjectURL(new Blob(["inside"], { type: "text/html" }))}"></iframe>`',
    "ticking" + box("setInterval(() => (node.textContent = Date.now()), 1000)"),
    "polling" + box("done(); setInterval(() => {}, 1000)"),
    'spinner(html) = html`<p style="animation: turn 1s infinite">a<style>@keyframes turn { to { rotate: 1turn } }</style></p>`',
    "dated" + box("node.textContent = Date.now(); setTimeout(() => {}, 29_000)", ", size"),
    "never = new Promise(() => {})",
    "other = new Promise(() => {})",
    "held(never) = never",
  ]),
});
const D3 = ["--library", `d3=${installed("d3")}`];
const widthIn = (markup) => Number(/<rect width="([\d.]+)/.exec(markup)[1]);

async function open(targets, config) {
  const warnings = [];
  const notebook = await load(here.path("late.js"), targets, {
    lock: false,
    cache: here.path(".cache"),
    libraries: { d3: installed("d3") },
    browser: await browser(),
    onWarning: (text) => warnings.push(text),
    ...config,
  });
  return Object.assign(notebook, { warnings });
}

describe("an output is taken when it has stopped changing", () => {
  let opened;
  // Its cells are shown as they are asked for, far below the window.
  const shared = () => (opened ??= open(["tall"], { timeout: 0 }));
  after(async () => (await opened)?.close());

  for (const name of Object.keys(LATE)) {
    it(`waits for ${name}`, async () => {
      const notebook = await shared();
      assert.deepEqual([await notebook.html(name), notebook.warnings], ["<p>done</p>", []]);
    });
  }

  it("ends a CSS animation, and loads a lazy image and frame", async () => {
    const notebook = await shared();
    await notebook.html("faded");
    assert.match(await notebook.html("lazy"), /loading="lazy"/);
    await notebook.html("framed");
    const found = await notebook.page.evaluate(() => [
      getComputedStyle(document.querySelector("#notebook-faded p")).opacity,
      document.querySelector("#notebook-lazy img").naturalWidth,
      document.querySelector("iframe").contentDocument.body.textContent,
    ]);
    assert.deepEqual(found, ["0.25", 7, "inside"]);
  });

  it("waits again after each override, and keeps the date true", async () => {
    const notebook = await shared();
    for (const size of [10, 20, 30]) {
      await notebook.redefine("size", size);
      assert.equal(widthIn(await notebook.svg("bars")), size);
    }
    await notebook.html("dated");
    await notebook.redefine("size", 40);
    assert.ok(Number(/\d+/.exec(await notebook.html("dated"))) <= Date.now());
  });

  it("warns once of each cell that never stops, and of no other", async () => {
    const notebook = await shared();
    for (const name of ["ticking", "ticking", "polling", "spinner"]) await notebook.html(name);
    assert.deepEqual(
      notebook.warnings.map((text) => /^"(\w+)" was still changing after 30 s.*--at/.exec(text)?.[1]),
      ["ticking", "spinner"],
    );
  });

  it("does so in each row of a batch, which warns once", async () => {
    here.write({ "rows.csv": "size\n10\n20\n" });
    const args = ["--each", "rows.csv", "--out", "rows/{size}{cell}.html", "--concurrency", "1", ...D3];
    const { stderr } = await here.run("render", "late.js", "bars", "spinner", ...args);
    assert.deepEqual(
      [widthIn(here.read("rows/10bars.html")), widthIn(here.read("rows/20bars.html"))],
      [10, 20],
    );
    assert.equal(stderr.match(/Warning: "spinner" was still changing/g).length, 1);
  });

  it("does so for snapshots", async () => {
    const cells = ["tall", "bars", "visible", "moved", "ticking"];
    const { stderr } = await here.run("build", "late.js", ...cells, "--prerender", "--timeout", "0", ...D3);
    const page = here.read("dist/index.html");
    assert.equal(widthIn(page), 200);
    assert.match(page, /<p>done<\/p>[^]*<p style="opacity: 0.5;">/);
    assert.deepEqual(stderr.match(/"\w+" was still changing/g), ['"ticking" was still changing']);
  });
});

describe("a chosen moment", () => {
  const isHalfway = (markup, whole) => assert.ok(Math.abs(widthIn(markup) / whole - 0.5) < 0.04, markup);

  it("counts from each change of inputs, however late the call comes", async (t) => {
    const notebook = await open(["bars"], { at: 0.5 });
    t.after(() => notebook.close());
    const first = await notebook.svg("bars");
    isHalfway(first, 200);
    assert.equal(await notebook.svg("bars"), first);
    await notebook.redefine("size", 1000);
    isHalfway(await notebook.svg("bars"), 1000);
  });

  it("is --at, for render and for snapshots", async () => {
    await here.run("render", "late.js", "bars", "--at", "500ms", ...D3);
    isHalfway(here.read("bars.svg"), 200);
    await here.run("build", "late.js", "bars", "--prerender", "--at", "0.5", "--out-dir", "half", ...D3);
    isHalfway(here.read("half/index.html").replace(/<style>.*?<\/style>/gs, ""), 200);
  });

  it("has to be a time", async () => {
    assert.match(
      (await here.exits(2, "render", "late.js", "bars", "--at", "soon")).stderr,
      /time in seconds/,
    );
    await assert.rejects(open([], { at: -1 }), /"at" is -1/);
  });
});

describe("a time-out", () => {
  it("names only the cells that hold the result up", async (t) => {
    const notebook = await open(["held", "other"], { timeout: 3 });
    t.after(() => notebook.close());
    await assert.rejects(notebook.html("held"), /Gave up after 3 s on "never", which/);
  });
});
