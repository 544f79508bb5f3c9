// Putting values on the page.

import { live, valuesOf } from "./live.js";

function placeOf(name: string): Element {
  return document.querySelector(`[data-cell="${CSS.escape(name)}"]`)!;
}

function describe(value: unknown, depth = 0): string {
  if (typeof value === "function") return "ƒ";
  if (value instanceof Node) return value.nodeName;
  if (typeof value === "string" || value instanceof Date) return JSON.stringify(value);
  if (typeof value !== "object" || value === null || value instanceof RegExp) return String(value);
  if (depth > 2) return "…";
  const isList =
    Array.isArray(value) || value instanceof Map || value instanceof Set || ArrayBuffer.isView(value);
  const entries = isList ? Array.from(value as Iterable<unknown>).entries() : Object.entries(value);
  let text = "";
  for (const [key, item] of entries) {
    if (text.length > 500) break;
    text += `${text && ", "}${isList ? "" : `${key}: `}${describe(item, depth + 1)}`;
  }
  return isList ? `[${text}]` : `{${text}}`;
}

/** A value in running text, or a list of them. */
function inlineNode(value: unknown): Node {
  const fragment = new DocumentFragment();
  const isList = typeof value === "object" && Symbol.iterator in Object(value);
  fragment.append(...((isList ? value : [value]) as Iterable<string>));
  return fragment;
}

/** A node as it is, unless it is part of another, and anything else as text. */
function nodeFor(value: unknown, place: Element, label = ""): Node {
  if (value instanceof Node && (value.parentNode ?? place) === place) return value;
  const mode = place.getAttribute("data-show");
  if (mode) return mode === "inline" ? inlineNode(value) : new Text();
  const text = describe(value);
  const line = document.createElement("samp");
  line.textContent = label + (text.length > 500 ? `${text.slice(0, 500)}…` : text);
  return line;
}

/** Puts a value into the element with that `data-cell`. */
export function show(name: string, value: unknown): void {
  const place = placeOf(name);
  // A cell that only does something.
  if (value === undefined && name.startsWith("cell-")) return place.replaceChildren();
  const node = nodeFor(value, place, name.startsWith("cell-") ? "" : `${name} = `);
  if (node !== place.firstChild) place.replaceChildren(node);
}

function showError(name: string, error: unknown): void {
  let textContent = String(error);
  // Each browser has its own words for this, and none says why.
  if (/^TypeError: (?:Failed to fetch$|Load failed|NetworkError)/.test(textContent))
    textContent = `${textContent.replace(/\.$/, "")}. CORS may be the cause. The browser's console has the address.`;
  const line = Object.assign(document.createElement("samp"), { role: "alert", textContent });
  placeOf(name).replaceChildren(line);
  console.error(error);
}

/** Puts a value on the page once it has come, or the error that takes its place. */
export function showLater(name: string, promise: Promise<unknown>, put = show): void {
  promise.then((value) => put(name, value)).catch((error: unknown) => showError(name, error));
}

/** Keeps a value that changes on the page, or the error that takes its place. */
export function showLive(name: string, source: unknown, put = show): void {
  live(
    [source],
    (value) => put(name, value),
    (error) => showError(name, error),
  );
}

/** For a cell that displays by itself, so that only its errors are left to show. */
export function showNothing(): void {}

export function showText(name: string, text: string): void {
  show(name, Object.assign(document.createElement("pre"), { textContent: text }));
}

/** Empties the element with that `data-cell`, and returns a function that adds to it. */
export function displayIn(name?: string, invalidation?: Promise<void>): <T>(value: T) => T {
  let place = name ? placeOf(name) : undefined;
  place?.replaceChildren();
  void invalidation?.then(() => (place = undefined));
  return (value) => {
    place?.append(nodeFor(value, place));
    return value;
  };
}

/** Returns the function that displays a control and gives a generator of its values. */
export function viewWith(display: <T>(value: T) => T): typeof valuesOf {
  return (control) => valuesOf(display(control));
}

/** Returns the function that waits until the element with that `data-cell` is in sight. */
export function visibilityOf(name?: string): (value: unknown) => Promise<unknown> {
  return (value) =>
    new Promise((resolve) => {
      if (!name) return resolve(value);
      const observer = new IntersectionObserver((entries) => {
        if (!entries.some((entry) => entry.isIntersecting)) return;
        observer.disconnect();
        resolve(value);
      });
      observer.observe(placeOf(name));
    });
}
