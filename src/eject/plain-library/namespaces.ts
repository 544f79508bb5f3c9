// The objects of functions in Observable's standard library. Only the members in use are written out.

import { observe, valuesOf } from "./live.js";

let lastId = 0;

const NAMESPACES: Record<string, string> = {
  math: "http://www.w3.org/1998/Math/MathML",
  svg: "http://www.w3.org/2000/svg",
  xhtml: "http://www.w3.org/1999/xhtml",
  xlink: "http://www.w3.org/1999/xlink",
  xml: "http://www.w3.org/XML/1998/namespace",
};

function createElement(name: string, attributes: Record<string, unknown> = {}): Element {
  const namespace = NAMESPACES[name.split(":")[0]!];
  const element = namespace
    ? document.createElementNS(namespace, name.replace(/.*:/, ""))
    : document.createElement(name);
  for (const [key, value] of Object.entries(attributes))
    element.setAttributeNS((key.includes(":") && NAMESPACES[key.split(":")[0]!]) || null, key, String(value));
  return element;
}

export const DOM = {
  canvas: (width: number, height: number) =>
    Object.assign(document.createElement("canvas"), { width, height }),
  context2d(width: number, height: number, ratio?: number): CanvasRenderingContext2D {
    ratio ??= devicePixelRatio;
    const canvas = Object.assign(document.createElement("canvas"), {
      width: width * ratio,
      height: height * ratio,
    });
    canvas.style.width = `${width}px`;
    const context = canvas.getContext("2d")!;
    context.scale(ratio, ratio);
    return context;
  },
  download(content: Blob | (() => Promise<Blob>), name = "untitled", label = "Save"): Element {
    const link = Object.assign(document.createElement("a"), { download: name });
    const button = link.appendChild(Object.assign(document.createElement("button"), { textContent: label }));
    button.onclick = async () => {
      const href = URL.createObjectURL(
        await (typeof content === "function" ? content() : Promise.resolve(content)),
      );
      Object.assign(document.createElement("a"), { download: name, href }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    };
    return link;
  },
  element: createElement,
  input: (type?: string) => Object.assign(document.createElement("input"), type && { type }),
  range(...args: (number | null)[]): Element {
    const [min, max, step] = args.length === 1 ? [0, ...args] : args;
    return Object.assign(document.createElement("input"), {
      min: min ?? 0,
      max: max ?? 1,
      step: step ?? "any",
      type: "range",
    });
  },
  select(values: string[]): Element {
    const select = document.createElement("select");
    for (const value of values) select.append(new Option(value, value));
    return select;
  },
  svg: (width: number, height: number) =>
    createElement("svg", { viewBox: [0, 0, width, height], width, height }),
  text: (value: string) => document.createTextNode(value),
  uid(name?: string): object {
    const id = ["O", name, ++lastId].filter((part) => part != null).join("-");
    return { id, href: `#${id}`, toString: () => `url(#${id})` };
  },
};

export const Files = {
  buffer: (file: Blob) => file.arrayBuffer(),
  text: (file: Blob) => file.text(),
  url: (file: Blob) =>
    new Promise((resolve, reject) => {
      const reader = Object.assign(new FileReader(), {
        onload: () => resolve(reader.result),
        onerror: reject,
      });
      reader.readAsDataURL(file);
    }),
};

const delay = (milliseconds: number, value: unknown): Promise<unknown> =>
  new Promise((resolve) => setTimeout(() => resolve(value), milliseconds));

export const Promises = {
  delay,
  tick: (period: number, value: unknown) => delay(period - (Date.now() % period), value),
  when: (time: Date | number, value: unknown) => delay(Number(time) - Date.now(), value),
};

export const Generators = {
  disposable(value: unknown, dispose: (value: unknown) => void): object {
    let steps = 0;
    return { next: () => ({ done: steps++ > 0, value }), return: () => dispose(value) };
  },
  *filter(values: Iterable<unknown>, test: (value: unknown, i: number) => unknown): Generator {
    let i = 0;
    for (const value of values) if (test(value, i++)) yield value;
  },
  input: valuesOf,
  *map(values: Iterable<unknown>, change: (value: unknown, i: number) => unknown): Generator {
    let i = 0;
    for (const value of values) yield change(value, i++);
  },
  observe,
  queue: (start: Parameters<typeof observe>[0]) => observe(start, true),
  *range(...args: number[]): Generator<number> {
    const [start = 0, stop = 0, step = 1] = args.length === 1 ? [0, ...args] : args;
    for (let i = 0; i < (stop - start) / step; i++) yield start + i * step;
  },
};
