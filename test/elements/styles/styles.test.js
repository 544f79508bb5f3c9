import { expect } from "@open-wc/testing";
import "../../../src/index.ts";
import { afterTest, mount } from "../../support/harness.js";
import { compile, element } from "../../support/notebooks.js";

const style = (root, selector) => getComputedStyle(root.querySelector(selector));

const everything = {
  _prose: [["md"], (md) => md`Some *prose*, and ${"`code`"}.`],
  "viewof n": [["Inputs"], (Inputs) => Inputs.range([0, 10], { label: "Amount" })],
  values: () => ({ text: "a", number: 1, yes: true, nothing: null, day: new Date(0) }),
  broken: () => null.x,
};

describe("default styles", () => {
  const pages = {
    light: "",
    dark: "color-scheme: dark; background: #121212; color: #eee",
    "dark without color-scheme": "background: #1b1e23; color: #ddd",
  };
  for (const [title, css] of Object.entries(pages)) {
    it(`pass the accessibility checks on a ${title} page`, async () => {
      const { page, notebook } = mount(`<nb-notebook cdn=/npm/ input-typo=1></nb-notebook>`, everything);
      page.style.cssText = css;
      await notebook.settled();
      // Inputs.range gives its slider no label of its own.
      page.querySelector("[type=range]").ariaLabel = "Amount";
      expect(page.querySelectorAll("[role=alert]")).to.have.length(2);
      await expect(page).to.be.accessible();
    });
  }

  it("pass them while busy, and with a placeholder", async () => {
    const { page, notebook, cell } = mount(`<nb-notebook><nb-cell name=a>Loading…</nb-cell></nb-notebook>`, {
      a: () => new Promise(() => {}),
    });
    await notebook.ready;
    expect(cell.getAttribute("aria-busy")).to.equal("true");
    await expect(page).to.be.accessible();
  });

  it("yield to the page's rules and custom properties", async () => {
    const css = `<style>nb-cell { display: flex } :where(.observablehq--key) { color: rgb(1, 1, 1) } main { --nb-number-color: rgb(2, 2, 2); --sans-serif: fantasy }</style>`;
    const { page, notebook } = mount(`${css}<nb-notebook cdn=/npm/></nb-notebook>`, everything);
    await notebook.settled();
    expect([style(page, "nb-cell").display, style(page, "form").fontFamily]).to.eql(["flex", "fantasy"]);
    expect([style(page, ".observablehq--key").color, style(page, ".observablehq--number").color]).to.eql([
      "rgb(1, 1, 1)",
      "rgb(2, 2, 2)",
    ]);
  });

  it("touch nothing outside our elements, and give no ids", async () => {
    const { page, notebook } = mount(
      `<nb-notebook cells=values></nb-notebook><p><span class=observablehq--key>a</span></p>`,
      everything,
    );
    await notebook.settled();
    expect(style(page, "p > span").color)
      .to.equal(getComputedStyle(page).color)
      .and.not.equal(style(notebook, ".observablehq--key").color);
    expect(page.querySelector("[id]")).to.equal(null);
  });

  it("apply inside another component's shadow root, as do those of Inputs and KaTeX, but not the page's", async () => {
    const pageStyle = document.head.appendChild(element("<style>form { color: rgb(9, 9, 9) }</style>"));
    afterTest(() => pageStyle.remove());
    const root = mount("<div></div>").page.firstChild.attachShadow({ mode: "open" });
    root.innerHTML = "<nb-notebook cdn=/npm/></nb-notebook>";
    const notebook = Object.assign(root.firstChild, {
      module: compile({ ...everything, _math: [["tex"], (tex) => tex`x`] }),
      libraries: { "@observablehq/katex": "/npm/katex/" },
    });
    await notebook.settled();
    const link = root.querySelector("link");
    if (!link.sheet) await new Promise((resolve) => (link.onload = resolve));
    expect([style(root, ".observablehq--inspect").whiteSpace, style(root, "form").display]).to.eql([
      "pre-wrap",
      "flex",
    ]);
    expect(style(root, ".katex").fontFamily).to.contain("KaTeX");
    link.remove();
    notebook.redefine("values", 0);
    await notebook.settled();
    expect(root.querySelectorAll("link")).to.have.length(1);
    expect(style(root, "form").color).not.to.equal("rgb(9, 9, 9)");
  });
});
