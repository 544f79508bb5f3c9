// Opening, serving and waiting, with everything undone after each test.

import { expect } from "@open-wc/testing";
import { NotebookError, openNotebook } from "../../src/core/index.ts";
import { compile, element } from "./notebooks.js";

const undo = [];
const unhandled = [];

addEventListener("unhandledrejection", ({ reason }) => unhandled.push(reason));

afterEach(async () => {
  for (const step of undo.splice(0).reverse()) step();
  await nextTask();
  expect(unhandled.splice(0), "unhandled rejections").to.eql([]);
});

export const afterTest = (step) => void undo.push(step);

export const nextTask = () => new Promise((resolve) => setTimeout(resolve));

export async function frames(count) {
  for (let i = 0; i < count; i++) await new Promise(requestAnimationFrame);
}

/** Replaces a property until the test ends. */
export function stub(object, key, value) {
  const original = object[key];
  object[key] = value;
  afterTest(() => (object[key] = original));
}

/** As in a background tab. */
export const withoutFrames = () => stub(window, "requestAnimationFrame", () => 0);

/** Opens a source, or cells for `compile`, with npm packages from the test server. */
export async function open(source, options) {
  const isCells = source.constructor === Object && !source.modules && !source.default;
  const notebook = await openNotebook(isCells ? compile(source) : source, { cdn: "/npm/", ...options });
  afterTest(() => notebook.dispose());
  return notebook;
}

/** Keeps cells running. */
export const keep = (notebook, ...names) => names.map((name) => notebook.watch(name, () => {}));

/** Resolves with the first state of a cell that passes the test. */
export function until(notebook, name, test) {
  return new Promise((resolve) => afterTest(notebook.watch(name, (state) => test(state) && resolve(state))));
}

/** Puts markup in the page. Its first `<nb-notebook>` gets the cells, if given, and the properties. */
export function mount(markup, cells, properties) {
  const page = element(`<main>${markup}</main>`);
  const notebook = page.querySelector("nb-notebook");
  if (cells) notebook.module = typeof cells === "function" ? cells : compile(cells);
  if (properties) Object.assign(notebook, properties);
  const events = { "nb-load": [], "nb-error": [], "nb-value": [], "nb-view-change": [] };
  for (const type in events) page.addEventListener(type, (event) => events[type].push(event));
  document.body.append(page);
  afterTest(() => page.remove());
  const all = [...page.querySelectorAll("nb-cell")];
  return { page, notebook, cell: all[0], cells: all, events };
}

/** The text that a person can see in an element. */
export const seen = (node) => node.innerText.trim();

export async function failure(promise, code) {
  const error = await promise.then(
    (value) => expect.fail(`expected a rejection, got ${String(value)}`),
    (error) => error,
  );
  expect(error).to.be.instanceOf(NotebookError);
  expect(error.code, error.message).to.equal(code);
  return error;
}

export async function put(url, file) {
  const { body, ...options } = file.constructor === Object ? file : { body: file };
  await fetch(`${url}?${new URLSearchParams(options)}`, { method: "PUT", body });
}

/** Puts files in a new folder on the test server and returns its URL. A file is a body, or `{body, type, status, csp, cors, location, echo}`. */
export async function serve(files) {
  const folder = `${location.origin}/site/${crypto.randomUUID()}/`;
  await Promise.all(Object.entries(files).map(([name, file]) => put(folder + name, file)));
  return folder;
}

/** The query string of each request for a served file. */
export const requestsFor = async (url) => (await fetch(`${url}?requests`)).json();

/** The text of a module that defines some cells. They are written as for `compile`, and can close over nothing. */
export function moduleText(cells, more = "undefined") {
  const text = (cell) =>
    Array.isArray(cell)
      ? `[${JSON.stringify(cell[0])}, ${cell[1]}]`
      : typeof cell === "function"
        ? cell
        : JSON.stringify(cell);
  const entries = Object.entries(cells).map(([name, cell]) => `${JSON.stringify(name)}: ${text(cell)}`);
  return `export default (${compile})({${entries}}, ${more});`;
}

/** Loads a page of its own in a frame, and returns the frame's window. */
export async function openPage(url) {
  const frame = Object.assign(document.createElement("iframe"), { src: url });
  document.body.append(frame);
  afterTest(() => frame.remove());
  await new Promise((resolve) => (frame.onload = resolve));
  return frame.contentWindow;
}

/** Collects what a framework warns of. */
export function collectWarnings() {
  const warnings = [];
  for (const level of ["warn", "error"]) stub(console, level, (...parts) => warnings.push(parts.join(" ")));
  return warnings;
}

/** Resolves once an element's text passes the test. */
export function untilSeen(node, pattern) {
  return new Promise((resolve) => {
    const check = () => pattern.test(seen(node)) && resolve();
    const observer = new MutationObserver(check);
    observer.observe(node, { childList: true, characterData: true, attributes: true, subtree: true });
    afterTest(() => observer.disconnect());
    check();
  });
}
