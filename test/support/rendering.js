// A project whose commands launch a browser that can reach only loopback, and a notebook to render in it.

import { chmodSync } from "node:fs";
import { chromium } from "../../scripts/browsers.js";
import { exported } from "./exports.js";
import { browser, project } from "./project.js";

const { executablePath } = await chromium();
const wrapper = project({
  browser: `#!/bin/sh
[ -z "$BROWSER_LOG" ] || echo "$$ $*" >> "$BROWSER_LOG"
exec '${executablePath}' '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost' "$@"
`,
});
export const CHROME_PATH = wrapper.path("browser");
chmodSync(CHROME_PATH, 0o755);

export const SHAPES = exported(
  [
    "size = 40",
    'colour = "red"',
    "sizes = [10, 20, 30]",
    'chart(svg, size, colour) = svg`<svg width=${size} height=${size} style="display:block"><rect class="bar" width=${size} height="20" fill=${colour}></rect></svg>`',
    "style(html) = html`<style>.bar { stroke: rgb(0, 0, 255) }</style>`",
    'tall(html) = html`<div style="height:1500px;background:teal">tall</div>`',
    "echo(colour) = colour",
    'bytes(FileAttachment) = new Uint8Array(await FileAttachment("a.bin").arrayBuffer())',
    'picky(size) = { const fail = () => { throw new Error("too small") }; return size < 15 ? fail() : size; }',
    "never = new Promise(() => {})",
    "spin = { while (true); }",
    "dice(now) = `${now} ${Math.random()}`",
    'face(svg, dice) = svg`<svg width="200" height="20"><text y="15">${dice}</text></svg>`',
  ],
  { files: { "a.bin": ["./files/a", "application/octet-stream"] } },
);

/** Its `run` and `exits` connect to the tests' browser. `launching` has the same two, with a browser of the command's own. */
export function studio(files = {}, env = {}) {
  const launching = project(
    { "shapes/index.js": SHAPES, "shapes/files/a": "own", ...files },
    { CHROME_PATH, BROWSER_LOG: "browsers.log", ...env },
  );
  const exits = async (code, ...args) =>
    launching.exits(code, ...args, "--browser-wsendpoint", (await browser()).wsEndpoint());
  return { ...launching, launching, exits, run: (...args) => exits(0, ...args) };
}

export const sizeOfPng = (bytes) => [bytes.readUInt32BE(16), bytes.readUInt32BE(20)];
