import { expect } from "@open-wc/testing";
import { frames, moduleText, openPage, serve } from "../../support/harness.js";

const adding = (name) =>
  `document.head.appendChild(document.createElement("style")).textContent = ".${name} { order: 7 }";`;

const files = {
  "nb.js": moduleText({
    slider: [["Inputs"], (Inputs) => Inputs.range()],
    formula: [["tex"], (tex) => tex`x`],
    map: [["L", "html"], (L, html) => L.map(html`<div></div>`).getContainer()],
    own: [
      ["require", "html"],
      async (require, html) => {
        for (const name of ["script.js", "module.mjs"]) await require(new URL(name, location).href);
        return html`<p><i class=top></i><i class=factory></i><i class=module></i></p>`;
      },
    ],
  }),
  "script.js": `${adding("top")} define(() => { ${adding("factory")} return {}; });`,
  "module.mjs": { body: `${adding("module")} export default 1;`, type: "text/javascript" },
};

const EMBED = `<nb-notebook id=n cells=* cdn=/npm/ hx-preserve data-turbo-permanent></nb-notebook>`;

async function visit(scripts, body = "") {
  const page = (own) =>
    `<!doctype html><html><head><script type=module src=/dist/nb-embed.js></script>${scripts}${own}</head><body ${body}>${EMBED}<a id=next href=next.html>Next</a></body></html>`;
  const folder = await serve({
    ...files,
    "index.html": page(`<style data-turbo-track=dynamic>#next { order: 1 }</style>`),
    "next.html": page(`<style data-turbo-track=dynamic>#next { z-index: 2 }</style>`),
  });
  const { document, customElements } = await openPage(`${folder}index.html`);
  await customElements.whenDefined("nb-notebook");
  const notebook = document.querySelector("#n");
  const libraries = { "@observablehq/katex": "/npm/katex/" };
  await Object.assign(notebook, { libraries, src: `${folder}nb.js` }).settled();
  return document;
}

const style = (document, selector) => document.defaultView.getComputedStyle(document.querySelector(selector));

/** Waits for the links that were put back to load. */
async function expectStyled(document) {
  await frames(1);
  while ([...document.querySelectorAll("link")].some(({ sheet }) => !sheet)) await frames(1);
  await document.querySelector("#n").settled();
  expect(document.querySelector("[role=alert]")?.textContent).to.equal(undefined);
  expect(style(document, "form").display).to.equal("flex");
  expect(style(document, ".katex").fontFamily).to.contain("KaTeX");
  expect(style(document, ".leaflet-pane").position).to.equal("absolute");
  expect([".top", ".factory", ".module"].map((each) => style(document, each).order)).to.eql(["7", "7", "7"]);
  expect(document.querySelectorAll("link")).to.have.length(2);
  expect(style(document, "#next").order, "the last page's own style").to.equal("0");
}

describe("libraries' styles", () => {
  const routers = {
    htmx: [
      `<script src=/npm/htmx.org/dist/htmx.js></script><script src=/npm/htmx-ext-head-support/head-support.js></script>`,
      "htmx:afterHeadMerge",
    ],
    Turbo: [`<script src=/npm/@hotwired/turbo/dist/turbo.es2017-umd.js></script>`, "turbo:load"],
  };
  for (const [name, [scripts, event]] of Object.entries(routers))
    it(`are there after ${name} has swapped <head>`, async () => {
      const document = await visit(scripts, name === "htmx" ? "hx-boost=true hx-ext=head-support" : "");
      const arrived = new Promise((resolve) => document.addEventListener(event, resolve));
      document.querySelector("#next").click();
      await arrived;
      await expectStyled(document);
    });

  it("come back each time that <head> is emptied or replaced", async () => {
    const document = await visit("");
    document.head.replaceWith(document.createElement("head"));
    await expectStyled(document);
    document.head.replaceChildren();
    await expectStyled(document);
  });
});
