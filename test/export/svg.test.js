import { expect } from "@open-wc/testing";
import { toSvg } from "../../src/export/index.ts";
import "../../src/index.ts";
import { afterTest, failure, mount, serve } from "../support/harness.js";
import { show, square, svgOf } from "../support/pictures.js";

const number = (element, name) => Number(element.getAttribute(name));

describe("an SVG of an element", () => {
  it("is the chart itself where there is nothing else, in a wrapper or not", async () => {
    const chart = `<svg viewBox="0 0 10 10" width=50 height=50><circle r=5 /></svg>`;
    for (const markup of [chart, `<div style="text-align: center">${chart}</div>`]) {
      const { svg, warnings } = await svgOf(show(markup));
      expect([svg.getAttribute("viewBox"), svg.firstChild.localName, warnings]).to.eql([
        "0 0 10 10",
        "circle",
        [],
      ]);
    }
  });

  it("has a legend and two of Plot's charts, each in its place", async () => {
    const { notebook, cell } = mount(`<nb-notebook cdn=/npm/><nb-cell name=pair></nb-cell></nb-notebook>`, {
      pair: [
        ["Plot", "html"],
        (Plot, html) => {
          const plot = (label) => Plot.barY([3, 7], { fill: () => "KEY" }).plot({ width: 200, x: { label } });
          const left = plot("LEFT");
          return html`<div>${left.legend("color")}<div style="display: flex">${left}${plot("RIGHT")}</div></div>`;
        },
      ],
    });
    await notebook.settled();
    const output = cell.querySelector(".nb-output");
    const { svg, texts, warnings } = await svgOf(output);
    expect(texts).to.include.members(["KEY", "LEFT", "RIGHT"]);
    expect(warnings).to.eql([]);
    const origin = output.getBoundingClientRect();
    const copies = svg.querySelectorAll("svg svg");
    expect(copies).to.have.length(3);
    output.querySelectorAll("svg").forEach((chart, i) => {
      const { x, y } = chart.getBoundingClientRect();
      expect(number(copies[i], "x")).to.be.closeTo(x - origin.x, 1);
      expect(number(copies[i], "y")).to.be.closeTo(y - origin.y, 1);
    });
  });

  it("has text line by line, as it is shown", async () => {
    const { texts } = await svgOf(
      show(`<div style="font: 20px monospace; width: 7.5ch; overflow-wrap: anywhere">one\n two three abcdefghij</div>
        <p style="text-transform: uppercase">a &lt;b&gt; &amp;</p><pre>x   y</pre>
        <ol start=4 style="list-style: upper-roman"><li>item</ol>`),
    );
    expect(texts).to.eql(["one two", "three", "abcdefg", "hij", "A <B> &", "x   y", "IV.", "item"]);
  });

  it("ends a line in an ellipsis where the page does", async () => {
    const style = "font: 20px monospace; width: 4.5ch; overflow: hidden; text-overflow: ellipsis";
    const { texts } = await svgOf(
      show(`<p style="${style}"><span>123456789</span></p><p style="${style}">1234</p>`),
    );
    expect(texts).to.eql(["123…", "1234"]);
  });

  it("has nothing that is hidden, and is no larger for it", async () => {
    const { svg, texts } = await svgOf(
      show(`<div style="display: contents">seen</div><p hidden>a</p><div style="visibility: hidden">b</div>
        <div style="opacity: 0">c</div><div style="position: absolute; left: -9999px">d</div>
        <div style="position: absolute; width: 1px; height: 1px; overflow: hidden">e</div>
        <details><summary style="display: block">more</summary>f<p>g</p></details>`),
    );
    expect(texts.filter((text) => text !== "d")).to.eql(["seen", "more"]);
    expect(number(svg, "width")).to.be.below(100);
  });

  it("has what is in a shadow root and its slots, with their styles", async () => {
    const root = show(`<div>slotted</div>`);
    root.firstChild.attachShadow({ mode: "open" }).innerHTML =
      `<style>rect { fill: rgb(1, 2, 3) }</style>${square("red")}<slot></slot>`;
    const { svg, texts } = await svgOf(root);
    expect([texts, svg.querySelector("rect").style.fill]).to.eql([["slotted"], "rgb(1, 2, 3)"]);
  });

  it("gives a chart what it inherits, alone or among others", async () => {
    const chart = `<svg width=9 height=9 style="font-size: 2em"><text>a</text></svg>`;
    for (const markup of [chart, `${chart} and words`]) {
      const { svg } = await svgOf(show(markup, "font-size: 10px; text-transform: uppercase"));
      const { fontSize, textTransform } = getComputedStyle(show("").appendChild(svg).querySelector("text"));
      expect([fontSize, textTransform]).to.eql(["20px", "uppercase"]);
    }
  });

  it("warns of a canvas that keeps no pixels, and not of a flat one that is empty", async () => {
    const root = show("<canvas></canvas>");
    expect((await svgOf(root)).warnings).to.eql([]);
    root.appendChild(document.createElement("canvas")).getContext("bitmaprenderer");
    expect((await svgOf(root)).warnings.join()).to.include("preserveDrawingBuffer");
  });

  it("shows the values of controls, but no password, and says that they are plain", async () => {
    const root = show(
      `<input><input type=password value=secret><select><option>a<option selected>b</select>`,
    );
    root.firstChild.value = "typed";
    const { texts, warnings } = await svgOf(root, { cell: "form" });
    expect(texts).to.eql(["typed", "••••••", "b"]);
    expect(warnings).to.eql(['The SVG of "form" draws form controls as plain shapes with their values.']);
  });

  for (const [markup, named] of [
    [`<iframe></iframe>`, "<iframe>"],
    [`<div style="height: 9px; background: conic-gradient(red, blue)"></div>`, "conic-gradient()"],
    [`<div style="clip-path: circle()">a</div>`, "clip-path"],
    [`<style>.counted::before { content: counter(a) }</style><div class=counted>a</div>`, "counter()"],
    [`<div style="height: 20px; overflow: auto">a<br>b<br>c</div>`, "scrolls"],
    [`<svg><foreignObject width=50 height=50><p>a</p></foreignObject></svg>`, "<foreignObject>"],
    [`<svg><image href=/site/none.png width=9 height=9 /></svg>`, "an image from"],
    [`<svg><use href=/site/none.svg#a /></svg>`, "none.svg#a"],
  ]) {
    it(`warns of ${named}`, async () => {
      const { warnings } = await svgOf(show(markup));
      expect(warnings).to.have.length(1);
      expect(warnings[0]).to.include(named);
    });
  }

  it("holds its images, and the definitions that it uses from elsewhere with their styles", async () => {
    const folder = await serve({
      "a.svg": { body: `<svg xmlns="http://www.w3.org/2000/svg"/>`, type: "image/svg+xml" },
    });
    show(
      `<style>#fade stop { stop-color: rgb(1, 2, 3) }</style><svg><linearGradient id=fade><stop /></linearGradient></svg>`,
    );
    const { svg } = await svgOf(
      show(`<svg><image href=${folder}a.svg /><rect fill="url(${location.href}#fade)" /></svg>`),
    );
    expect(svg.querySelector("image").getAttribute("href")).to.match(/^data:image\/svg\+xml/);
    expect(svg.querySelector("rect").getAttribute("fill")).to.equal("url(#fade)");
    expect(svg.querySelector("#fade stop").style.stopColor).to.equal("rgb(1, 2, 3)");
  });

  it("names a font that it cannot hold", async () => {
    const font = await new FontFace("Scripted", "url(/npm/katex/dist/fonts/KaTeX_Main-Regular.woff2)").load();
    document.fonts.add(font);
    afterTest(() => document.fonts.delete(font));
    expect((await svgOf(show(`<p style="font-family: Scripted">a</p>`))).warnings.join()).to.include(
      'font "Scripted"',
    );
    expect((await svgOf(show(`<p>a</p>`))).warnings).to.eql([]);
  });

  it("stays well formed around what XML forbids", async () => {
    const root = show(`<svg><text></text><a></a></svg>`);
    root.querySelector("text").append("a\x01\ud800");
    root.querySelector("a").setAttribute("xlink:href", "#");
    expect((await svgOf(root)).texts).to.eql(["a\ufffd\ufffd"]);
  });

  it("leaves the page as it was", async () => {
    const root = show(`<style>.key::before { content: "*" }</style><p class=key style="rotate: 9deg">a</p>
      <div style="overflow: auto">${square("red", 900)}</div>`);
    const box = root.lastChild;
    box.scrollLeft = 300;
    const state = () => [
      root.outerHTML,
      box.scrollLeft,
      box.clientWidth,
      document.getAnimations().length,
      document.adoptedStyleSheets.length,
    ];
    const before = state();
    const pending = toSvg(root);
    expect(state()).to.eql(before);
    expect((await pending).text).to.include(">*<");
  });

  it("is refused for an element that shows nothing", async () => {
    const error = await failure(toSvg(show("<style></style>"), { cell: "empty" }), "bad-input");
    expect([error.cell, error.message]).to.eql([
      "empty",
      'The SVG of "empty" cannot be made: it shows nothing.',
    ]);
  });
});
