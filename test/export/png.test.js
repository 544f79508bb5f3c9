import { expect } from "@open-wc/testing";
import { toPng, toSvg } from "../../src/export/index.ts";
import { failure, serve } from "../support/harness.js";
import { BLUE, GREEN, RED, WHITE, pngOf, show, square, svgOf } from "../support/pictures.js";

const block = (style, content = "") => `<div style="width: 20px; height: 20px; ${style}">${content}</div>`;

function painted(
  fillStyle,
  canvas = Object.assign(document.createElement("canvas"), { width: 20, height: 20 }),
) {
  Object.assign(canvas.getContext("2d"), { fillStyle }).fillRect(0, 0, 20, 20);
  return canvas;
}

const blobOf = (canvas) => new Promise((resolve) => canvas.toBlob(resolve));
const elsewhere = (url) => url.replace("localhost", "127.0.0.1");

describe("a PNG of an element", () => {
  it("is drawn at a scale, and refuses one that is none", async () => {
    const root = show(square("red"));
    const { size, at, type } = await pngOf(root, { scale: 3 });
    expect([type, size, at(0, 0), at(59, 59)]).to.eql(["image/png", [60, 60], RED, RED]);
    expect((await failure(toPng(root, { scale: 0 }), "bad-input")).message).to.include("scale");
  });

  it("is smaller than asked, and says so, where a canvas would be blank", async () => {
    const { size, at, warnings } = await pngOf(show(block("width: 20000px; height: 5px; background: red")));
    expect([size, at(15_999, 2)]).to.eql([[16_000, 4], RED]);
    expect(warnings.join()).to.include("scale of 0.80");
  });

  it("has borders, backgrounds, corners and gradients", async () => {
    const { at } = await pngOf(
      show(
        block("border: 5px solid red; border-left-color: blue; background: lime") +
          block("border-radius: 50%; background: color-mix(in srgb, red, red)") +
          block("background: linear-gradient(to right, red 50%, blue 50%)"),
      ),
    );
    expect([at(15, 2), at(2, 15), at(15, 15)]).to.eql([RED, BLUE, GREEN]);
    expect([at(0, 30), at(10, 40)]).to.eql([WHITE, RED]);
    expect([at(4, 60), at(16, 60)]).to.eql([RED, BLUE]);
  });

  it("has the swatches that a style generates", async () => {
    const style = `<style>.swatch::before { content: ""; width: 10px; background: var(--color) }</style>`;
    const { at } = await pngOf(
      show(`${style}<div class=swatch style="display: flex; --color: blue">${square("red")}</div>`),
    );
    expect([at(5, 5), at(15, 5)]).to.eql([BLUE, RED]);
  });

  it("stacks and clips as the page does", async () => {
    const { at, size } = await pngOf(
      show(`<div style="position: relative">
        ${block("position: absolute; z-index: 1; width: 5px; background: red")}
        ${block("overflow: hidden", block("width: 90px; background: blue") + block("position: absolute; top: 0; left: 30px; background: lime"))}
      </div>`),
    );
    expect([size, at(2, 5), at(10, 5), at(25, 5), at(35, 5)]).to.eql([[50, 20], RED, BLUE, WHITE, GREEN]);
  });

  it("turns what is turned, and is not scaled by what is around it", async () => {
    const turned = `<div style="display: flex; width: 40px; transform: rotate(90deg)">${square("red")}${square("blue")}</div>`;
    const { size, at } = await pngOf(show(turned, "scale: 0.5"));
    expect([size, at(20, 10), at(20, 30)]).to.eql([[30, 40], RED, BLUE]);
  });

  it("takes in what overflows a chart on any side, but not what is clipped or hidden", async () => {
    const { size, at } = await pngOf(
      show(`<svg width=20 height=20 style="display: block; overflow: visible">
        <clipPath id=inside><rect width=20 height=20 /></clipPath>
        <g><rect x=-30 y=-10 width=10 height=10 fill=red /><rect x=50 y=40 width=10 height=10 fill=blue /></g>
        <rect width=500 height=500 fill=lime clip-path=url(#inside) /><rect width=500 height=500 opacity=0 />
      </svg>`),
    );
    expect([size, at(0, 0), at(89, 59), at(40, 20)]).to.eql([[90, 60], RED, BLUE, GREEN]);
  });

  it("has all of a chart that scrolls, and what is beside and below it", async () => {
    const root = show(
      `<div style="display: flex"><div style="overflow: auto; height: 100px">${square("red", 600)}</div>${square("blue")}</div>${square("lime")}`,
    );
    root.querySelector("[style*=overflow]").scrollTo(200, 200);
    const {
      at,
      size: [width, height],
      warnings,
    } = await pngOf(root);
    expect([at(0, 0), at(599, 599), at(width - 1, 0), at(0, height - 1), warnings]).to.eql([
      RED,
      RED,
      BLUE,
      GREEN,
      [],
    ]);
  });

  it("keeps each chart's styles to itself, and gives a repeated id to its first element", async () => {
    const chart = (color, style = "") =>
      `<svg width=20 height=20 style="display: block; ${style}"><linearGradient id=twice><stop stop-color=${color} /></linearGradient><rect width=20 height=20 fill=url(#twice) /></svg>`;
    const styled = `<svg class=own width=20 height=20 style="display: block"><style>.own rect { fill: lime }</style><rect width=20 height=20 /></svg>`;
    const { at } = await pngOf(show(chart("red", "position: relative") + chart("blue") + styled));
    expect([at(5, 5), at(5, 25), at(5, 45)]).to.eql([RED, RED, GREEN]);
  });

  it("is on the colour of a dark page, as its SVG is", async () => {
    const root = show(square("currentColor", 20, "margin-top: 10px"), "background: blue; color: lime");
    const { at } = await pngOf(root);
    expect([at(5, 5), at(5, 15)]).to.eql([BLUE, GREEN]);
    expect((await svgOf(root)).svg.firstChild.getAttribute("fill")).to.equal("rgb(0, 0, 255)");
  });

  it("has canvases and images, also one whose blob is gone", async () => {
    const folder = await serve({ "a.png": { body: await blobOf(painted("blue")), type: "image/png" } });
    const url = URL.createObjectURL(await blobOf(painted("lime")));
    const root = show(
      `<div style="display: flex"><canvas width=20 height=20></canvas><img src=${folder}a.png><img src=${url}></div>`,
    );
    painted("red", root.querySelector("canvas"));
    await Promise.all(Array.from(root.querySelectorAll("img"), (image) => image.decode()));
    URL.revokeObjectURL(url);
    const { at, warnings } = await pngOf(root);
    expect([at(10, 10), at(30, 10), at(50, 10), warnings]).to.eql([RED, BLUE, GREEN, []]);
  });

  it("is refused, with the cure, for a canvas that has drawn another origin's image", async () => {
    const folder = await serve({ "a.png": { body: await blobOf(painted("blue")), type: "image/png" } });
    const image = Object.assign(new Image(), { src: `${elsewhere(folder)}a.png` });
    await image.decode();
    const root = show("<canvas></canvas>");
    root.firstChild.getContext("2d").drawImage(image, 0, 0);
    for (const save of [toPng, toSvg])
      expect((await failure(save(root, { cell: "map" }), "bad-input")).message).to.match(
        /"map".*another origin.*crossOrigin/,
      );
  });

  for (const origin of ["its own", "another"]) {
    it(`is set in a web font from ${origin} origin`, async () => {
      const font = await (await fetch("/npm/katex/dist/fonts/KaTeX_Fraktur-Regular.woff2")).blob();
      const family = `Black letter of ${origin}`;
      const folder = await serve({
        "font.css": {
          body: `@font-face { font-family: "${family}"; src: url(a.woff2) }`,
          type: "text/css",
          cors: "*",
        },
        "a.woff2": { body: font, type: "font/woff2", cors: "*" },
      });
      const root =
        show(`<link rel=stylesheet href=${origin === "another" ? elsewhere(folder) : folder}font.css>
        <svg width=60 height=60 style="display: block"><text y=50 style="font: 50px '${family}', monospace">W</text></svg>`);
      await new Promise((resolve) => (root.firstChild.onload = resolve));
      await document.fonts.load(`50px "${family}"`);

      const expected = new OffscreenCanvas(60, 60).getContext("2d");
      Object.assign(expected, { font: `50px "${family}"` }).fillText("W", 0, 50);
      const ink = expected.getImageData(0, 0, 60, 60).data;
      const { data, warnings } = await pngOf(root);
      const wrong = ink.filter((alpha, i) => i % 4 === 3 && Math.abs(255 - alpha - data[i - 2]) > 160);
      expect(wrong.length).to.be.below(40);
      expect(warnings).to.eql([]);
    });
  }
});
