// The tests with a real router load the built script into pages of their own.

import { expect } from "@open-wc/testing";
import "../../src/index.ts";
import { afterTest, moduleText, mount, nextTask, openPage, seen, serve } from "../support/harness.js";

const book = moduleText({
  a: 1,
  prose: [["html", "a"], (html, a) => html`<div><p>prose ${a}</p><a href="#more">more</a></div>`],
  chart: [["html", "a"], (html, a) => html`<figure><div>chart ${a}</div><button>zoom</button></figure>`],
});
const CELLS = '<nb-cell name="prose"></nb-cell> <nb-cell name="chart"></nb-cell>';
const FAR_CELLS = CELLS.replaceAll("<nb-cell", '<nb-cell for="n"');
const inside = (src, cells) => `<nb-notebook id="n" src="${src}">${cells}</nb-notebook>`;
const listed = (src) => `<nb-notebook id="n" src="${src}" cells="prose,chart"></nb-notebook>`;

const PLACES = {
  "a block": (src) => `<div>before ${inside(src, CELLS)} after</div>`,
  "a paragraph": (src) => `<p>before ${inside(src, CELLS)} after</p>`,
  "a paragraph, with `cells`": (src) => `<p>before <em>${listed(src)}</em> after</p>`,
  "a paragraph, with `for`": (src) => `${inside(src, "")}<ul><li><p>before ${FAR_CELLS} after</p></li></ul>`,
  "a link": (src) => `<a href="#top">before ${inside(src, CELLS)} after</a>`,
  "a button": (src) => `<button>before ${listed(src)} after</button>`,
};

async function expectOnceAndLive(root, a) {
  const notebook = root.querySelector("nb-notebook");
  notebook.redefine("a", a);
  await notebook.settled();
  const words = root.textContent.match(/before|after|(?:prose|chart) \d/g);
  expect(words).to.eql(["before", `prose ${a}`, `chart ${a}`, "after"]);
  expect([...root.querySelectorAll("nb-cell")].map((cell) => cell.getAttribute("status"))).to.eql([
    "fulfilled",
    "fulfilled",
  ]);
}

function navigate(url) {
  const { href } = location;
  history.replaceState(null, "", url);
  afterTest(() => history.replaceState(null, "", href));
}

describe("a page that is restored from its saved HTML", () => {
  for (const [place, markup] of Object.entries(PLACES)) {
    it(`shows each cell once and live, in ${place}`, async () => {
      const { page } = mount(markup(await serve({ "index.js": book })));
      await expectOnceAndLive(page, 2);
      const [count, height] = [page.querySelectorAll("*").length, page.offsetHeight];
      page.innerHTML = `${page.innerHTML}`;
      await expectOnceAndLive(page, 3);
      expect([page.querySelectorAll("*").length, page.offsetHeight]).to.eql([count, height]);
    });
  }

  it("lays a cell in a paragraph out as it does any other", async () => {
    const { notebook, cells } = mount(
      `<nb-notebook src="${await serve({ "index.js": book })}"><nb-cell name=a></nb-cell><p><nb-cell name=a></nb-cell></p></nb-notebook>`,
    );
    await notebook.settled();
    const [plain, inText] = cells.map((cell) => cell.querySelector(":scope > .nb-output"));
    expect([inText.clientWidth, inText.clientHeight]).to.eql([plain.clientWidth, plain.clientHeight]);
  });

  it("shows a failure in a paragraph once", async () => {
    const src = await serve({ "index.js": book });
    const { page } = mount(`<p><nb-notebook src="${src}" input-typo="1" cells="a"></nb-notebook></p>`);
    await page.querySelector("nb-notebook").settled();
    page.innerHTML = `${page.innerHTML}`;
    await page.querySelector("nb-notebook").settled();
    expect(page.textContent.match(/typo/g)).to.have.length(1);
  });
});

describe("a real router", () => {
  async function start(head, body) {
    const html = (main) =>
      `<!doctype html><head>${head}<script type=module src="/dist/nb-embed.js"></script></head><body hx-boost="true"><a id="home" href="page.html">home</a><a id="away" href="deep/other.html">away</a><main>${main}</main>`;
    const folder = await serve({
      "index.js": book,
      "page.html": html(body),
      "deep/other.html": html("other").replace("page.html", "../page.html"),
    });
    const page = await openPage(`${folder}page.html`);
    await page.customElements.whenDefined("nb-notebook");
    const after = (type, act) =>
      new Promise((resolve) => {
        page.document.addEventListener(type, resolve, { once: true });
        act();
      });
    const follow = (id) => () => page.document.getElementById(id).click();
    return { page, after, follow, main: () => page.document.querySelector("main") };
  }
  const HTMX = '<script src="/npm/htmx.org/dist/htmx.min.js"></script>';
  const TURBO = '<script src="/npm/@hotwired/turbo/dist/turbo.es2017-umd.js"></script>';

  // In one page, since WebKit loses its way back through the history of many frames.
  const PARAGRAPHS = ["a paragraph", "a paragraph, with `cells`"]
    .map((place) => `<section>${PLACES[place]("./index.js")}</section>`)
    .join("");
  async function expectInEach({ children }, a) {
    expect(children).to.have.length(2);
    for (const section of children) await expectOnceAndLive(section, a);
  }

  it("htmx goes back to live cells in paragraphs", async () => {
    const { page, after, follow, main } = await start(HTMX, PARAGRAPHS);
    await expectInEach(main(), 2);
    await after("htmx:afterSettle", follow("away"));
    await after("htmx:historyRestore", () => page.history.back());
    await expectInEach(main(), 3);
  });

  it("Turbo goes back to, previews and morphs live cells in paragraphs", async () => {
    const morph = '<meta name="turbo-refresh-method" content="morph">';
    const { page, after, follow, main } = await start(TURBO + morph, PARAGRAPHS);
    await expectInEach(main(), 2);
    await after("turbo:load", follow("away"));
    await after("turbo:load", () => page.history.back());
    await expectInEach(main(), 3);
    await after("turbo:load", follow("away"));
    await after("turbo:load", follow("home"));
    await expectInEach(main(), 4);
    const chart = main().querySelector("figure");
    await after("turbo:morph", () => page.Turbo.visit(page.location.href, { action: "replace" }));
    expect([chart.isConnected, main().querySelector("nb-notebook").getAttribute("status")]).to.eql([
      true,
      "ready",
    ]);
    await expectInEach(main(), 5);
  });
  for (const tag of ["div", "span"]) {
    it(`Turbo does not morph a live cell back into its prerendered ${tag}`, async () => {
      const cells = CELLS.replace(
        /name="(\w+)">/g,
        `$&<${tag} slot="nb-output" class="nb-output" data-nb-snapshot="1">$1 1</${tag}>`,
      );
      const { page, after, main } = await start(
        `${TURBO}<meta name="turbo-refresh-method" content="morph">`,
        PLACES[tag === "div" ? "a block" : "a paragraph"]("./index.js").replace(CELLS, cells),
      );
      await expectOnceAndLive(main(), 2);
      await after("turbo:morph", () => page.Turbo.visit(page.location.href, { action: "replace" }));
      await nextTask();
      await expectOnceAndLive(main(), 2);
    });
  }
});

describe("after the page's address has changed", () => {
  const clipped = [
    ["svg", "DOM"],
    (svg, DOM) => {
      const [clip, shape] = [DOM.uid("clip"), DOM.uid()];
      return svg`<svg width=40 height=20><defs><rect id="${shape.id}" width=20 height=20 /></defs>
        <clipPath id="${clip.id}"><use href="${shape.href}" /></clipPath>
        <rect width=40 height=20 clip-path="${clip}" /></svg>`;
    },
  ];

  for (const base of ["", '<base href="/elsewhere/">']) {
    it(`a clip path from DOM.uid still clips${base && ", also under a <base>"}`, async () => {
      const { notebook, cell } = mount(`${base}<nb-notebook><nb-cell name=clipped></nb-cell></nb-notebook>`, {
        clipped,
      });
      await notebook.settled();
      navigate(`${location.origin}/next/page`);
      const svg = cell.querySelector("svg");
      cell.firstChild.append(svg);
      const { x, y } = svg.getBoundingClientRect();
      expect([10, 30].map((dx) => document.elementFromPoint(x + dx, y + 10).localName)).to.eql([
        "rect",
        "svg",
      ]);
    });
  }

  it("relative addresses mean what they did when they were given", async () => {
    const folder = await serve({
      "book/index.js": moduleText({
        given: 0,
        file: [["FileAttachment"], (FileAttachment) => FileAttachment("data.txt").text()],
        url: [["FileAttachment"], (FileAttachment) => FileAttachment("data.txt").url()],
        fromCdn: [["require"], (require) => require("one@1.0.0/main.js")],
        replaced: [["require"], (require) => require("two")],
      }),
      "data.txt": "text",
      "given.json": "7",
      "npm/one@1.0.0/main.js": "define(() => 1)",
      "two.js": "define(() => 2)",
    });
    navigate(`${folder}page.html`);
    const { notebook } = mount(
      `<nb-notebook src="./book/" cdn="./npm/" loading="lazy" hidden><nb-input name="given" src="./given.json"></nb-input></nb-notebook>`,
      undefined,
      { files: { "data.txt": "./data.txt" }, libraries: { two: "./two.js" } },
    );
    await nextTask();
    navigate(`${folder}deep/er/page.html`);
    notebook.loading = "eager";
    const values = await Promise.all(
      ["given", "file", "url", "fromCdn", "replaced"].map((name) => notebook.value(name)),
    );
    expect(values).to.eql([7, "text", `${folder}data.txt`, 1, 2]);
    await notebook.reload();
    expect(await notebook.value("file")).to.equal("text");
  });

  it("a new `src` is relative to the new address", async () => {
    const folder = await serve({ "one/index.js": book, "two/next.js": moduleText({ a: 2 }) });
    navigate(`${folder}one/`);
    const { notebook } = mount('<nb-notebook src="./index.js" cells="a"></nb-notebook>');
    await notebook.settled();
    navigate(`${folder}two/`);
    notebook.src = "./next.js";
    await notebook.settled();
    expect(seen(notebook)).to.equal("a = 2");
  });
});
