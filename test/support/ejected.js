// One notebook, ejected and embedded, each in a page of its own.

import assert from "node:assert/strict";
import { installed, visitSite } from "./project.js";

const PACKAGES =
  "d3 d3-dsv d3-require htl marked katex markdown-it markdown-it-anchor @sindresorhus/slugify @observablehq/inputs @observablehq/plot leaflet topojson-client react react-dom @viz-js/viz";

/** The installed package that tests take for each library. Those that end in -kit are Notebook Kit's versions. */
export const TESTED = {
  ...Object.fromEntries(PACKAGES.split(" ").map((name) => [name, name])),
  "d3@5": "d3-5",
  "d3@7.9.2": "d3-kit",
  "katex@0.19.1": "katex-kit",
  "@observablehq/katex": "katex",
  "@observablehq/plot@0.6.19": "plot-kit",
  "@observablehq/runtime": "runtime-5",
};

export const LIBRARIES = Object.entries(TESTED).flatMap(([library, name]) => [
  "--library",
  `${library}=${installed(name)}`,
]);

/** What each cell shows, less what is counted up, what differs between the builds of a library, and the label that we give a slider. */
const readCells = (selector) =>
  Array.from(document.querySelectorAll(selector), (place) => {
    const boxes =
      place.firstChild?.className === "nb-output" ? [...place.firstChild.childNodes] : [...place.childNodes];
    const markupOf = (node) =>
      node.matches?.(".nb-output, .observablehq--inspect, samp")
        ? node.textContent
        : (node.outerHTML ?? node.data);
    return boxes
      .map(markupOf)
      .join("")
      .replace(/(?<=<input [^>]*name="(?:number|range)"[^>]*) aria-label="[^"]*"/g, "")
      .replace(/(inputs-\w+-|O-\w+-)\d+|http:[^#"]*(?=#)/g, "$1");
  });

/** `texts` waits until every cell, but for those that are `pending`, shows something. It gives their text by name. */
export async function visitEjected(folder) {
  const page = await visitSite(folder, { settle: false, policy: "" });
  const read = (pending) => {
    const places = [...document.querySelectorAll("[data-cell]")];
    const isReady = places.every((place) => place.hasChildNodes() || pending.includes(place.dataset.cell));
    return isReady && Object.fromEntries(places.map((place) => [place.dataset.cell, place.innerText]));
  };
  const texts = async (...pending) => (await page.waitForFunction(read, {}, pending)).jsonValue();
  return Object.assign(page, { texts });
}

/** Compares texts by name with strings or patterns. */
export function assertTexts(actual, expected) {
  const matched = Object.entries(actual).map(([name, text]) => [
    name,
    expected[name]?.test?.(text) ? expected[name] : text,
  ]);
  assert.deepEqual(Object.fromEntries(matched), expected);
}

/** `same` waits until both pages show the same, which passes the test, and returns it. */
export async function sideBySide(here, notebook, cells, flags = LIBRARIES) {
  await Promise.all([
    here.run("eject", notebook, ...cells, "--out-dir", "plain", "--offline", "--force", ...flags),
    here.run("build", notebook, ...cells, "--out-dir", "site", "--no-lock", ...flags),
  ]);
  const embedded = await visitSite(here.path("site"));
  const ejected = await visitEjected(here.path("plain"));
  // Each in its turn, since a page behind another gets no animation frames.
  async function inBoth(...call) {
    const results = [];
    for (const page of [embedded, ejected]) {
      await page.bringToFront();
      results.push(await page.evaluate(...call));
      await page.evaluate(() => new Promise(requestAnimationFrame));
    }
    return results;
  }
  async function same(test = () => true) {
    for (const end = Date.now() + 20_000; ;) {
      const [expected, actual] = await inBoth(readCells, "nb-cell > .nb-output, [data-cell]");
      const isReady = expected.every(Boolean) && test(expected.join("\n"));
      if ((isReady && String(actual) === String(expected)) || Date.now() > end) {
        assert.deepEqual([actual, ejected.problems], [expected, []]);
        assert.ok(isReady, expected.join("\n"));
        return expected;
      }
    }
  }
  const move = (selector, value) =>
    inBoth(
      (selector, value) =>
        Object.assign(document.querySelector(selector), { value }).dispatchEvent(
          new Event("input", { bubbles: true }),
        ),
      selector,
      value,
    );
  return { ejected, inBoth, same, move };
}
