import { expect } from "@open-wc/testing";
import "../../../src/index.ts";
import { frames, moduleText, mount, openPage, serve } from "../../support/harness.js";
import { compile, element } from "../../support/notebooks.js";

const style = (root, selector) => getComputedStyle(root.querySelector(selector));
const text = async (path) => (await fetch(`/npm/${path}`)).text();

const cells = {
  controls: [
    ["html"],
    (html) =>
      html`<div><input><select></select><textarea></textarea><button>Go</button><input class=mine></div>`,
  ],
  table: [["html"], (html) => html`<table><tr><td>a</td><td class=mine>b</td></tr></table>`],
  values: () => ({ a: 1 }),
  broken: () => null.x,
};
const NOTEBOOK = `<nb-notebook cdn=/npm/ src=./nb.js><nb-cell name=controls></nb-cell><nb-cell name=table class=mine></nb-cell>
  <nb-cell name=values></nb-cell><nb-cell name=broken></nb-cell></nb-notebook>`;
const MINE = ".mine { padding: 5px; margin: 5px; border: 3px solid }";

/** A page with this stylesheet, under a strict content security policy. */
async function pageWith(css, { inShadow = false, href = "page.css" } = {}) {
  const markup = `<link rel=stylesheet href="${href}">${NOTEBOOK}`;
  const body = `<!doctype html><script type=module src=/dist/nb-embed.js></script><body>${inShadow ? "<div></div>" : markup}`;
  const folder = await serve({
    "index.html": { body, ...(href === "page.css" && { csp: "script-src 'self'; style-src 'self'" }) },
    "page.css": { body: css, type: "text/css" },
    "nb.js": moduleText(cells),
  });
  const { document, customElements } = await openPage(`${folder}index.html`);
  await customElements.whenDefined("nb-notebook");
  const root = inShadow ? document.querySelector("div").attachShadow({ mode: "open" }) : document;
  if (inShadow) {
    root.innerHTML = markup;
    await new Promise((resolve) => (root.firstChild.onload = resolve));
  }
  await root.querySelector("nb-notebook").settled();
  return root;
}

function expectUsable(root) {
  for (const tag of ["input", "select", "textarea", "button"])
    expect(style(root, tag).borderTopWidth, tag).not.to.equal("0px");
  expect(style(root, "input").appearance).to.equal("auto");
  expect(style(root, "button").paddingLeft).not.to.equal("0px");
  expect(style(root, "nb-cell").marginTop).to.equal("8px");
  expect(style(root, "td").paddingLeft).to.equal("12px");
  expect(style(root, ".observablehq--error").borderLeftWidth).to.equal("3px");
  expect(style(root, ".observablehq--caret").display).to.equal("inline");
  for (const selector of ["input.mine", "td.mine", "nb-cell.mine"]) {
    const { paddingLeft, borderBottomWidth } = style(root, selector);
    expect([paddingLeft, borderBottomWidth], selector).to.eql(["5px", "3px"]);
  }
  expect(style(root, "nb-cell.mine").marginTop).to.equal("5px");
}

describe("the page's CSS", () => {
  const tailwind4 = async () =>
    `@layer theme, base, components, utilities; @layer base { ${await text("tailwindcss/preflight.css")} } @layer utilities { ${MINE} }`;
  const sheets = {
    "Tailwind 3": async () => (await text("tailwindcss-3/src/css/preflight.css")) + MINE,
    "Tailwind 4": tailwind4,
    "a reset of margins": () => `* { margin: 0; padding: 0 } ${MINE}`,
    "a reset of everything": () =>
      `@layer reset, app; @layer app { ${MINE} } @layer reset { *:where(:not(html)) { all: unset; display: revert } }`,
    "nested layers": () => `@layer app { @layer first { ${MINE} } @layer second {} }`,
    "an imported layer": () =>
      `@import "/npm/tailwindcss/preflight.css" layer(vendor); @layer app { ${MINE} }`,
  };
  for (const [name, css] of Object.entries(sheets))
    for (const inShadow of [false, true])
      it(`leaves controls visible and spaced, and its own rules win: ${name}${inShadow ? " in a shadow root" : ""}`, async () => {
        expectUsable(await pageWith(await css(), { inShadow }));
      });

  it("is taken as Tailwind's where it cannot be read", async () => {
    const folder = await serve({ "far.css": { body: await tailwind4(), type: "text/css" } });
    const root = await pageWith("", { href: `${folder.replace("localhost", "127.0.0.1")}far.css` });
    expect(() => root.querySelector("link").sheet.cssRules).to.throw();
    expectUsable(root);
  });

  it("sets the gap with --nb-gap under a reset, and keeps what it says of a kind of control", async () => {
    const own = "body { --nb-gap: 20px } button { border: 0; background: teal } input { padding: 7px }";
    const root = await pageWith((await text("tailwindcss-3/src/css/preflight.css")) + own);
    expect(style(root, "nb-cell").marginTop).to.equal("20px");
    expect([style(root, "button").borderTopWidth, style(root, "input").paddingTop]).to.eql(["0px", "7px"]);
  });

  it("keeps its reset outside the cells, and Bootstrap keeps its classes inside them", async () => {
    const root = await pageWith(await tailwind4());
    expect(getComputedStyle(root.body.appendChild(root.createElement("input"))).borderTopWidth).to.equal(
      "0px",
    );
    const other = await pageWith(await text("bootstrap/dist/css/bootstrap.css"));
    other.querySelector("table").className = "table";
    expect([style(other, "td").paddingLeft, style(other, "nb-cell").marginTop]).to.eql(["8px", "8px"]);
  });

  it("may arrive after the cells", async () => {
    const root = await pageWith("@layer first;");
    const href = `${await serve({ "late.css": { body: await tailwind4(), type: "text/css" } })}late.css`;
    const link = Object.assign(root.createElement("link"), { rel: "stylesheet", href });
    await new Promise((onload) => root.head.append(Object.assign(link, { onload })));
    expectUsable(root);
  });

  it("costs no request where it has no layer and no reset", async () => {
    const requests = async (css) =>
      (await pageWith(css)).defaultView.performance
        .getEntriesByType("resource")
        .filter(({ name }) => name.includes("cascade"));
    expect(await requests("* { box-sizing: border-box } body { margin: 0 }")).to.eql([]);
    expect(await requests("* { margin: 0 }")).to.have.length(1);
  });
});

async function eventually(test) {
  while (!test()) await frames(1);
}

describe("a dark page", () => {
  const drawn = {
    table: [["Inputs"], (Inputs) => Inputs.table([{ a: 1 }])],
    chart: [["Plot"], (Plot) => Plot.tip([[1, 2]]).plot()],
  };
  const isDark = (color) => Number(/\d+/.exec(color)) < 100;
  const backgrounds = (page) =>
    [style(page, "th").backgroundColor, style(page, "[aria-label=tip]").fill].map(isDark);

  for (const [outer, inner, expected] of [
    ["color: white", "", true],
    ["", "color: oklch(0.9 0.02 250)", true],
    ["color: white; color-scheme: dark", "color: #222", false],
    ["", "color: #888", false],
  ])
    it(`gives table heads and tips a ${expected ? "dark" : "light"} ground in { ${outer} } { ${inner} }`, async () => {
      const { page, notebook } = mount(
        `<div style="${outer}"><nb-notebook cdn=/npm/ style="${inner}"></nb-notebook></div>`,
        drawn,
      );
      await notebook.settled();
      expect(backgrounds(page)).to.eql([expected, expected]);
    });

  it("is followed when the theme changes, also while the cell is not rendered, and hears no event of that", async () => {
    const { page, notebook } = mount(`<nb-notebook cdn=/npm/></nb-notebook>`, drawn);
    const heard = [];
    page.ontransitionend = page.onanimationend = ({ type }) => heard.push(type);
    await notebook.settled();
    await frames(3);
    page.style.color = "white";
    await eventually(() => backgrounds(page).every(Boolean));
    page.hidden = true;
    await frames(2);
    page.style.color = "black";
    await frames(2);
    page.hidden = false;
    await eventually(() => !backgrounds(page).some(Boolean));
    expect(heard).to.eql([]);
  });
});

describe("a narrow column", () => {
  const PICTURE = `data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg' width='800' height='400'/>`;
  async function show(markup, css = "width: 360px") {
    const { page, notebook } = mount(`<nb-notebook></nb-notebook>`, compile({ a: () => element(markup) }));
    page.style.cssText = css;
    await notebook.settled();
    await Promise.all(Array.from(page.querySelectorAll("img"), (image) => image.decode()));
    await frames(2);
    return { page, output: page.querySelector(".nb-output") };
  }

  for (const markup of [
    `<img width=800 height=400 src="${PICTURE}">`,
    `<svg width=800 height=400 viewBox="0 0 800 400"></svg>`,
    `<canvas width=1600 height=800 style="width: 800px"></canvas>`,
    `<video width=800 height=400></video>`,
  ])
    it(`scales ${/<\w+/.exec(markup)}> down in proportion, also in a figure`, async () => {
      for (const each of [markup, `<figure>${markup}</figure>`]) {
        const { page } = await show(each);
        const { width, height } = page.querySelector("img, svg, canvas, video").getBoundingClientRect();
        expect([width, Math.round(height)]).to.eql([360, 180]);
      }
    });

  it("leaves a height that is given alone, and fits a frame", async () => {
    const { page } = await show(
      `<div><img height=40 src="${PICTURE}"><svg width=100% height=30 viewBox="0 0 1 1"></svg><iframe width=560></iframe></div>`,
    );
    expect(["img", "svg"].map((tag) => style(page, tag).height)).to.eql(["40px", "30px"]);
    expect(page.scrollWidth).to.equal(360);
  });

  for (const markup of [
    `<table><tr>${"<td>column</td>".repeat(20)}</tr></table>`,
    `<svg width=800 height=40></svg>`,
    `<canvas style="width: 800px; height: 40px"></canvas>`,
  ])
    it(`scrolls a wide ${/<\w+/.exec(markup)}> for as long as it does not fit`, async () => {
      const { page, output } = await show(markup);
      expect(page.scrollWidth).to.equal(360);
      expect(output.scrollWidth).to.be.at.least(800);
      page.style.width = "3000px";
      await eventually(() => getComputedStyle(output).overflowX === "visible");
    });

  it("does not let a flex item grow past the window", async () => {
    const { page, notebook } = mount(`<div><nb-notebook></nb-notebook></div>`, {
      a: () => element(`<svg width=5000 height=9></svg>`),
    });
    page.style.display = "flex";
    await notebook.settled();
    await frames(2);
    expect(page.scrollWidth).to.equal(page.clientWidth);
  });

  it("does not clip a tooltip", async () => {
    const { output } = await show(
      `<div style="position: relative">a<p style="position: absolute; left: 95%; width: 200px">tip</p></div>`,
    );
    expect(getComputedStyle(output).overflowX).to.equal("visible");
  });
});
