import { expect } from "@open-wc/testing";
import "../../../src/index.ts";
import { collectWarnings, frames, mount, serve, stub } from "../../support/harness.js";
import { compile, element } from "../../support/notebooks.js";

const [RED, BLUE, BLACK] = ["rgb(255, 0, 0)", "rgb(0, 0, 255)", "rgb(0, 0, 0)"];
const colour = (node, pseudo) => getComputedStyle(node, pseudo).color;
const drawing = (markup) => () => element(markup);
const styled = (css) => ({ style: drawing(`<style>${css}</style>`), text: drawing("<p class=a>inside</p>") });
const elsewhere = (url) => url.replace("localhost", "127.0.0.1");

/** A page with a paragraph of its own, and a notebook whose `text` is shown outside it. */
async function embed(cells, attributes = "scope-styles cells=style") {
  const mounted = mount(
    `<p class=a>host</p><nb-notebook id=n ${attributes}></nb-notebook><nb-cell for=n name=text></nb-cell>`,
    cells,
  );
  await mounted.notebook.settled();
  const [host, inside] = [mounted.page.firstChild, mounted.cell.querySelector("p")];
  return { ...mounted, host, inside, colours: () => [colour(host), colour(inside)] };
}

/** Waits for the notebook's text to turn red, and sees in every frame that the page's does not. */
async function turnsRed({ host, inside }) {
  do {
    await frames(1);
    expect(colour(host)).to.equal(BLACK);
  } while (colour(inside) !== RED);
}

describe("scope-styles", () => {
  const rules = [
    "p { color: red }",
    "* { color: red }",
    "h1, .a, [title='a, b::c'] { color: red }",
    "body { color: red }",
    "html { color: red }",
    ":root { --c: red } p { color: var(--c) }",
    "html > body > p { color: red }",
    ":where(html, h6) p { color: red }",
    "body:not(.dark) p { color: red } html.dark p { color: blue !important }",
    ":root { color: blue } body { color: red }",
    ".a { color: red } p { color: blue }",
    "body p { color: red } p { color: blue }",
    "@media (min-width: 1px) { @supports (color: red) { @layer x { p { color: red } } } }",
    "body { & p { color: red } }",
    "p { @media all { color: red } }",
    "p { :not(&), & { color: red } }",
    ".body, .\\31 body, p:not(body) { color: red }",
  ];
  for (const css of rules) {
    it(`keeps to the notebook's cells: ${css}`, async () => {
      expect((await embed(styled(css))).colours()).to.eql([BLACK, RED]);
    });
  }

  it("scopes pseudo-elements", async () => {
    const { host, inside } = await embed(styled("p:before, body ::after { content: 'x'; color: red }"));
    const both = (node) => [colour(node, "::before"), colour(node, "::after")];
    expect([both(host).includes(RED), both(inside)]).to.eql([false, [RED, RED]]);
  });

  const css = "<style>p { color: red }</style>";
  const sources = {
    "deep in an output": [drawing(`<div><span>${css}</span></div>`)],
    "in an SVG": [drawing(`<svg>${css}</svg>`)],
    "in Markdown": [[["md"], (md) => md`# Title\n\n${css}`], "scope-styles cells=style cdn=/npm/"],
    "that effects runs": [
      [["html"], (html) => html`<style>p { color: red }</style>`],
      "scope-styles effects",
    ],
  };
  for (const [name, [style, attributes]] of Object.entries(sources)) {
    it(`scopes a style ${name}`, async () => {
      expect((await embed({ ...styled(""), style }, attributes)).colours()).to.eql([BLACK, RED]);
    });
  }

  it("scopes what a source cell displays", async () => {
    const { page, notebook } = mount(`<p>host</p><nb-notebook scope-styles cdn=/npm/><template>
      <script type="text/html">${css}</script>
      <script type="module">display(document.createElement("p"))</script>
    </template></nb-notebook>`);
    await notebook.settled();
    expect([...page.querySelectorAll("p")].map((p) => colour(p))).to.eql([BLACK, RED]);
  });

  it("follows a style that is rewritten, added to, joined by another, or moved", async () => {
    const { page, notebook, inside, colours } = await embed(styled(""));
    const style = await notebook.value("style");
    const changes = [
      [RED, () => (style.textContent = "p { color: red }")],
      [BLUE, () => (style.firstChild.data = "p { color: blue }")],
      [RED, () => style.sheet.insertRule("p { color: red }", 1)],
      [BLUE, () => page.append(notebook)],
      [RED, () => inside.append(element("<style>p.a { color: red }</style>"))],
    ];
    for (const [expected, change] of changes) {
      change();
      await null;
      expect(colours(), String(change)).to.eql([BLACK, expected]);
    }
    expect(style.textContent).to.equal("p { color: blue }");
  });

  it("can be turned on and off", async () => {
    stub(console, "info", () => {});
    const page = await embed(styled("p { color: red }"), "cells=style");
    expect(page.colours()).to.eql([RED, RED]);
    for (const on of [true, false, true]) {
      page.notebook.scopeStyles = on;
      while (page.cell.hasAttribute("data-nb-scope") !== on) await frames(1);
      expect(page.colours()).to.eql([on ? BLACK : RED, RED]);
    }
  });

  it("keeps notebooks apart, side by side and one in the other's cell", async () => {
    const other = (css) =>
      Object.assign(element("<nb-notebook scope-styles></nb-notebook>"), { module: compile(styled(css)) });
    const [beside, nested] = [other("p { color: blue }"), other("p { font-style: italic }")];
    const { page, inside } = await embed(
      { ...styled("p { color: red }"), nested: () => nested },
      "scope-styles cells=style,nested",
    );
    page.append(beside);
    await Promise.all([beside.settled(), nested.settled()]);
    const looks = [inside, beside.querySelector("p"), nested.querySelector("p")].map((p) => [
      colour(p),
      getComputedStyle(p).fontStyle,
    ]);
    expect(looks).to.eql([
      [RED, "normal"],
      [BLUE, "normal"],
      [BLACK, "italic"],
    ]);
  });

  it("works in a shadow root", async () => {
    const root = mount("<div></div>").page.firstChild.attachShadow({ mode: "open" });
    root.innerHTML = "<p>host</p><nb-notebook scope-styles></nb-notebook>";
    root.lastChild.module = compile(styled("body, p { color: red }"));
    await root.lastChild.settled();
    expect([...root.querySelectorAll("p")].map((p) => colour(p))).to.eql([BLACK, RED]);
  });

  it("keeps the page's animation and the notebook's of the same name apart", async () => {
    const tint = (to) => `@keyframes tint { from, to { color: ${to} } }`;
    mount(`<style>${tint("blue")} main > p { animation: tint 99s }</style>`);
    for (const time of ["99s", "var(--time, 99s)"]) {
      const { page, colours } = await embed(styled(`p { animation: tint ${time} } ${tint("red")}`));
      expect(colours()).to.eql([BLUE, RED]);
      page.remove();
    }
  });

  it("leaves an animation to style attributes, and a font to everyone", async () => {
    const { inside } = await embed(
      styled("@keyframes own { from, to { color: red } } @font-face { font-family: Own; src: local(Arial) }"),
    );
    inside.style.animation = "own 99s";
    expect(colour(inside)).to.equal(RED);
    expect([...document.fonts].some(({ family }) => family.includes("Own"))).to.equal(true);
  });

  const references = {
    "an import": (url) => `<style>@import url("${url}") layer(x);</style>`,
    "a link": (url) => `<link rel=stylesheet href="${url}">`,
  };
  for (const [name, markup] of Object.entries(references)) {
    it(`scopes ${name}, and what that imports, with no flash`, async () => {
      const folder = await serve({
        "a.css": { type: "text/css", body: '@import "b.css"; p { color: var(--c) }' },
        "b.css": { type: "text/css", body: ":root { --c: red }" },
      });
      const page = await embed({ ...styled(""), style: drawing(markup(`${folder}a.css`)) });
      await turnsRed(page);
      page.notebook.scopeStyles = false;
      stub(console, "info", () => {});
      while (colour(page.host) !== RED) await frames(1);
      page.notebook.scopeStyles = true;
      await turnsRed(page);
    });

    it(`scopes ${name} of Bootstrap from another origin`, async () => {
      const body = await (await fetch("/npm/bootstrap/dist/css/bootstrap.min.css")).text();
      const url = elsewhere(`${await serve({ "b.css": { body, type: "text/css", cors: "*" } })}b.css`);
      const text = drawing('<p class="text-danger" style="--bs-danger-rgb: 255, 0, 0">inside</p>');
      const { margin } = getComputedStyle(document.body);
      await turnsRed(await embed({ text, style: drawing(markup(url)) }));
      expect(getComputedStyle(document.body).margin).to.equal(margin);
    });

    it(`says so when ${name} cannot be read`, async () => {
      const warnings = collectWarnings();
      const url = elsewhere(`${await serve({})}absent.css`);
      await embed({ ...styled(""), style: drawing(markup(url)) });
      while (warnings.length === 0) await frames(1);
      expect(warnings[0]).to.include(`left out the stylesheet ${url}`);
    });
  }
});

describe("a notebook's styles without scope-styles", () => {
  function collectHints() {
    const hints = [];
    stub(console, "info", (text) => text.includes("scope-styles") && hints.push(text));
    return hints;
  }

  /** Hints come in the order of the styles, so once this one has come, no earlier one is on its way. */
  async function lastHint(hints) {
    const { page } = await embed(
      { ...styled(""), last: drawing("<style>p { color: red }</style>") },
      "cells=last",
    );
    while (!hints.at(-1)?.includes('"last"')) await frames(1);
    page.remove();
    hints.pop();
  }

  it("restyle the page, with one hint that names the cell", async () => {
    const hints = collectHints();
    const cells = {
      ...styled("h6, p:hover { color: blue }"),
      more: [["style"], drawing("<style>body { color: red }</style>")],
    };
    expect((await embed(cells, "cells=style,more")).colours()).to.eql([RED, RED]);
    await lastHint(hints);
    expect(hints).to.have.length(1);
    expect(hints[0]).to.include('the cell "style"').and.include("h6, p:hover");
  });

  it("get the hint when effects runs them", async () => {
    const hints = collectHints();
    const _ = [["html"], (html) => html`<style>body { color: red }</style>`];
    await embed({ text: drawing("<p>inside</p>"), _ }, "effects");
    while (hints.length === 0) await frames(1);
    expect(hints[0]).to.include("the cell at index 1");
  });

  it("get none if they reach nothing of the page's", async () => {
    const hints = collectHints();
    const cells = {
      ...styled(":root { --own: 1 } .absent, nb-cell p { color: red }"),
      plot: [["Plot"], (Plot) => Plot.dotX([1, 2], { fill: ["a", "b"] }).plot({ color: { legend: true } })],
    };
    await embed(cells, "cells=style,plot cdn=/npm/");
    await lastHint(hints);
    expect(hints).to.eql([]);
  });

  it("get none on a page that is only the notebook", async () => {
    const hints = collectHints();
    const { notebook } = mount("<nb-notebook></nb-notebook>", styled("body, main, div, p { color: red }"));
    await notebook.settled();
    await import("../../../src/elements/notebook/scope-styles/hint.ts");
    await frames(2);
    expect(hints).to.eql([]);
  });
});
