// The frame's size and look, what cannot cross to it, and its end. The pages of their own need `npm run build`.

import { expect } from "@open-wc/testing";
import "../../../src/index.ts";
import { BOOTSTRAP } from "../../../src/elements/sandbox/page/frame.ts";
import {
  afterTest,
  collectWarnings,
  failure,
  frames,
  mount,
  nextTask,
  openPage,
  seen,
  serve,
  until,
} from "../../support/harness.js";
import { element } from "../../support/notebooks.js";
import { bookOf, drawn, eventOf, eventually, inside, mountServed, sandboxed } from "../../support/sandbox.js";

const BOX = {
  css: "height: 200px",
  box: [
    ["css"],
    (cssText) => {
      const box = document.createElement("div");
      box.style.cssText = cssText;
      return box;
    },
  ],
};
const SHOWN = "<nb-cell name=box></nb-cell>";
const NO_GAP = { attributes: 'sandbox style="--nb-gap: 0; width: 321px"' };
const scrolls = (notebook) =>
  inside(notebook, () => getComputedStyle(document.documentElement).overflowY !== "hidden");

describe("a sandbox's frame", () => {
  it("is as wide as the element and as tall as its content, whatever the page says of frames", async () => {
    const { page, notebook, frame } = await sandboxed(SHOWN, BOX, NO_GAP);
    page.append(element("<style>iframe { width: 9px; height: 500px; border: 5px solid }</style>"));
    const sizes = [];
    for (const height of [900, 40]) {
      notebook.redefine("css", `height: ${height}px`);
      await notebook.settled();
      sizes.push([frame.offsetWidth, frame.offsetHeight, notebook.offsetHeight]);
    }
    expect([sizes, await scrolls(notebook)]).to.eql([
      [
        [321, 900, 900],
        [321, 40, 40],
      ],
      false,
    ]);
    await inside(
      notebook,
      (element) => void (element.querySelector(".nb-output > div").style.height = "77px"),
    );
    await eventually(() => frame.offsetHeight === 77);
  });

  it("takes 100vh for the page's window", async () => {
    const { notebook, frame } = await sandboxed(
      SHOWN,
      { ...BOX, css: "min-height: 100vh; padding: 5px" },
      NO_GAP,
    );
    await frames(10);
    expect([frame.offsetHeight, await inside(notebook, () => innerHeight)]).to.eql([
      innerHeight + 10,
      innerHeight,
    ]);
  });

  it("stops following content that grows because it does, and lets that scroll", async () => {
    const chase = [
      ["box"],
      (box) => {
        const follow = () => (box.style.height = `${document.documentElement.clientHeight + 50}px`);
        addEventListener("resize", follow);
        follow();
        return box;
      },
    ];
    const { notebook, frame } = await sandboxed("<nb-cell name=chase></nb-cell>", { ...BOX, chase }, NO_GAP);
    await eventually(() => scrolls(notebook));
    await frames(10);
    expect(frame.offsetHeight).to.be.below(1000);
  });

  it("follows content that grows by itself to its end", async () => {
    const { notebook, frame } = await sandboxed(SHOWN, BOX, NO_GAP);
    await inside(notebook, (element) => {
      const box = element.querySelector(".nb-output > div");
      box.animate({ height: "500px" }, { duration: 600, fill: "forwards" });
    });
    await eventually(async () => frame.offsetHeight === 500 && !(await scrolls(notebook)));
  });

  it("scrolls above 20,000 px, and says so", async () => {
    const warnings = collectWarnings();
    const { notebook, frame } = await sandboxed(SHOWN, { ...BOX, css: "height: 30000px" });
    expect([frame.offsetHeight, await scrolls(notebook), warnings.length]).to.eql([20_000, true, 1]);
  });

  it("stands where the cells do, with a title", async () => {
    const { page, notebook, frame } = await sandboxed(`<h2>Above</h2>${SHOWN}<p>Below</p>`, BOX);
    const tops = ["h2", "iframe", "p"].map((tag) => page.querySelector(tag).offsetTop);
    expect([tops.toSorted((a, b) => a - b), frame.title]).to.eql([tops, "Interactive notebook"]);
    notebook.title = "Rain";
    await notebook.settled();
    expect(frame.title).to.equal("Rain");
  });

  it("takes the page's font, colours, language and custom properties, and follows them", async () => {
    const { page, notebook } = await sandboxed(SHOWN, BOX);
    const look = (element) => {
      const style = getComputedStyle(element.firstChild);
      return [
        style.color,
        style.fontFamily,
        style.fontSize,
        style.marginTop,
        style.colorScheme,
        document.documentElement.lang,
      ];
    };
    page.style.cssText = "color: rgb(1, 2, 3); font: 21px monospace; --nb-gap: 7px; color-scheme: dark";
    page.lang = "de";
    await nextTask();
    expect(await inside(notebook, look)).to.eql(["rgb(1, 2, 3)", "monospace", "21px", "7px", "dark", "de"]);
  });

  it("takes a web font of the page's", async () => {
    const style =
      "<style>@font-face { font-family: Own; src: url(/npm/katex/dist/fonts/KaTeX_Main-Regular.woff2) } nb-notebook { font-family: Own }</style>";
    const { notebook } = await mountServed(`${style}<nb-notebook id=n SRC sandbox></nb-notebook>`, {});
    await eventually(() => inside(notebook, async () => (await document.fonts.load("1em Own")).length > 0));
  });

  it("stays when a link is pressed, and submits the forms of Inputs", async () => {
    const cells = {
      links: [
        ["htl"],
        ({ html }) => html`<a href="/away">Away</a> <a href="#end">Down</a><p id="end">End</p>`,
      ],
      "viewof name": [["Inputs"], (Inputs) => Inputs.text({ submit: true })],
    };
    const { notebook } = await sandboxed(
      '<nb-cell name=links></nb-cell><nb-cell name="viewof name"></nb-cell>',
      cells,
    );
    await inside(notebook, (element) => {
      for (const link of element.querySelectorAll("a")) link.click();
      Object.assign(element.querySelector("input"), { value: "Ada" }).dispatchEvent(
        new Event("input", { bubbles: true }),
      );
      element.querySelector("button").click();
    });
    await until(notebook, "name", ({ value }) => value === "Ada");
    await frames(10);
    expect([notebook.status, await notebook.value("name")]).to.eql(["ready", "Ada"]);
  });

  it("goes with the element, also while it loads", async () => {
    const { notebook, frame } = await sandboxed("", {});
    notebook.dispose();
    expect(frame.isConnected).to.equal(false);
    notebook.src = await serve({ "index.js": "await new Promise(() => {})" });
    await eventually(() => notebook.querySelector("iframe"));
    notebook.remove();
    await nextTask();
    expect(notebook.querySelector("iframe")).to.equal(null);
  });

  for (const attributes of ["sandbox", "sandbox keep-alive"]) {
    it(`starts again after a move, which empties it (${attributes})`, async () => {
      const { page, notebook, events } = await sandboxed(
        "<nb-cell name=a></nb-cell>",
        { a: 1 },
        { attributes },
      );
      notebook.redefine("a", 2);
      page.prepend(notebook);
      await notebook.settled();
      expect([await drawn(notebook), page.querySelectorAll("iframe").length, events["nb-error"]]).to.eql([
        ["a = 2"],
        1,
        [],
      ]);
    });
  }

  it("is there once in markup that a router has saved", async () => {
    const { page, notebook } = await mountServed("<nb-notebook SRC sandbox></nb-notebook>", { a: 1 });
    await notebook.settled();
    const saved = page.innerHTML;
    page.innerHTML = saved;
    await page.firstChild.settled();
    expect([(await drawn(page.firstChild))[0], page.querySelectorAll("iframe").length]).to.eql(["a = 1", 1]);
  });
});

describe("what cannot cross a sandbox", () => {
  const CELLS = {
    a: 1,
    node: () => new Text("a"),
    nested: () => ({ scale: () => 1 }),
    rows: () => [{ n: 1 }],
    count: [["rows"], (rows) => rows.length],
  };

  it("is a value that is or holds a node or a function, either way", async () => {
    const { notebook } = await sandboxed("<nb-cell name=node></nb-cell>", CELLS);
    expect((await failure(notebook.value("node"), "bad-input")).message).to.match(
      /"node".*a node.*Show it with an <nb-cell>/,
    );
    expect((await until(notebook, "nested", ({ error }) => error)).error.message).to.contain("a function");
    expect(() => notebook.redefine("a", () => 1)).to.throw(/"a".*a function.*defineSource/);
    await failure(notebook.evaluate("a", { a: document.body }), "bad-input");
    notebook.define("text", ["node"], (node) => node.data);
    expect((await notebook.value("text").catch((error) => error)).message).to.contain("defineSource");
    expect(await notebook.value("a")).to.equal(1);
  });

  it("is a value that nobody has asked for, and peek says so", async () => {
    const warnings = collectWarnings();
    const { notebook } = await sandboxed("<nb-cell name=count></nb-cell>", CELLS);
    expect([notebook.peek("rows").status, notebook.peek("rows").value]).to.eql(["fulfilled", undefined]);
    expect(warnings).to.have.length(1);
    await notebook.value("rows");
    expect(notebook.peek("rows").value).to.eql([{ n: 1 }]);
  });

  it("is no Arrow table, which comes as its rows", async () => {
    const table = [
      ["require"],
      async (require) => (await require("apache-arrow@17/Arrow.es2015.min.js")).tableFromJSON([{ n: 1 }]),
    ];
    const { notebook } = await sandboxed("", { table });
    expect([...(await notebook.value("table"))]).to.eql([{ n: 1 }]);
  });

  it("is a module, as the notebook or as a library", async () => {
    const { notebook } = mount("<nb-notebook sandbox></nb-notebook>", { a: () => expect.fail("it ran") });
    expect((await failure(notebook.ready, "bad-input")).message).to.contain("set `src`");
    const other = await mountServed(
      "<nb-notebook id=n SRC sandbox></nb-notebook>",
      {},
      { properties: { libraries: { d3: {} } } },
    );
    expect((await failure(other.notebook.ready, "bad-input")).message).to.match(/"d3".*Give its URL/);
  });

  it("is a drawn cell outside its notebook", async () => {
    const { notebook, cell, events } = await mountServed(
      "<nb-notebook id=n SRC sandbox></nb-notebook><nb-cell for=n name=a></nb-cell>",
      CELLS,
    );
    await notebook.settled();
    expect([cell.status, events["nb-error"].length, notebook.peek("a").status]).to.eql([
      "rejected",
      1,
      "idle",
    ]);
    expect(seen(cell)).to.match(/inside its <nb-notebook>.*as="text"/);
    cell.as = "text";
    await notebook.settled();
    expect(seen(cell)).to.equal("1");
  });
});

describe("a sandbox under a content security policy", () => {
  async function pageUnder(csp) {
    const body = `<!doctype html><script type=module src=/dist/nb-embed.js></script><nb-notebook sandbox src=./ cdn=/npm/ cells=sum></nb-notebook>`;
    const sum = [["FileAttachment", "d3"], async (F, d3) => d3.sum(await F("a.json").json())];
    const folder = await serve({
      "index.js": `self.hasRun = true; ${bookOf({ sum })}`,
      "a.json": "[1, 2]",
      "page.html": { body, csp },
    });
    const page = await openPage(`${folder}page.html`);
    await page.customElements.whenDefined("nb-notebook");
    afterTest(() => expect(page.hasRun).to.equal(undefined));
    return page.document.querySelector("nb-notebook");
  }

  it("runs under the one in the docs", async () => {
    const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(BOOTSTRAP));
    const hash = `'sha256-${btoa(String.fromCharCode(...new Uint8Array(digest)))}'`;
    const [, policy] = /Content-Security-Policy: ([^`]*)/.exec(
      await (await fetch("/docs/sandbox.md")).text(),
    );
    expect(policy).to.contain(hash);
    const notebook = await pageUnder(
      policy.replaceAll("https://example.com", location.origin).replace(/\s+/g, " "),
    );
    expect(await notebook.value("sum")).to.equal(3);
  });

  for (const policy of ["script-src 'self'", "script-src 'self' 'unsafe-inline'"]) {
    it(`fails under ${policy}, and does not run in the page`, async () => {
      const notebook = await pageUnder(policy);
      const { error } = await eventOf(notebook, "nb-error");
      expect([error.code, notebook.querySelector("iframe")]).to.eql(["load", null]);
      expect(error.message).to.contain("content security policy");
    });
  }
});
