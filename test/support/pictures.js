// Shows markup, and reads back the pictures that are made of it.

import { expect } from "@open-wc/testing";
import { toPng, toSvg } from "../../src/export/index.ts";
import { mount } from "./harness.js";

export const [RED, GREEN, BLUE, WHITE] = ["255,0,0", "0,255,0", "0,0,255", "255,255,255"];

/** Returns an element 400 pixels wide, with the markup in it. */
export const show = (markup, around = "") =>
  mount(`<div style="${around}"><div style="width: 400px; display: flow-root">${markup}</div></div>`).page
    .firstChild.firstChild;

export const square = (fill, side = 20, more = "") =>
  `<svg width=${side} height=${side} style="display: block; flex: none; ${more}"><rect width=${side} height=${side} fill="${fill}" /></svg>`;

/** The file, parsed as a program that opens it would. */
export async function svgOf(element, options) {
  const { text, warnings } = await toSvg(element, options);
  const file = new DOMParser().parseFromString(text, "image/svg+xml");
  expect(file.querySelector("parsererror")?.textContent).to.equal(undefined);
  const texts = Array.from(file.querySelectorAll("text"), ({ textContent }) => textContent);
  return { svg: file.documentElement, text, texts, warnings };
}

export async function pngOf(element, options) {
  const { blob, warnings } = await toPng(element, { scale: 1, ...options });
  const image = await createImageBitmap(blob);
  const { width, height } = image;
  const context = new OffscreenCanvas(width, height).getContext("2d");
  context.drawImage(image, 0, 0);
  const { data } = context.getImageData(0, 0, width, height);
  const at = (x, y) => data.slice(4 * (y * width + x), 4 * (y * width + x) + 3).join();
  return { size: [width, height], at, data, type: blob.type, warnings };
}
