// Graphviz and Mermaid for source notebooks. Loaded on first use.

import { nextSerial } from "../../../shared/serial.js";
import type { Library } from "../../library.js";
import { defaultOf } from "../../npm/require.js";
import type { Tag } from "../tex.js";
import { modulesAt } from "../../npm/import.js";
import { SOURCE_PINS } from "../../npm/source-pins.js";

interface Viz {
  instance(): Promise<{ renderSVGElement(source: string, options: object): SVGSVGElement }>;
}

interface Mermaid {
  initialize(config: object): void;
  render(id: string, source: string): Promise<{ svg: string }>;
}

/** Graphviz has no `currentColor`, so it draws in a colour that nobody would choose, which is then replaced. */
const INK = "#010203";

export async function dot({ require }: Library): Promise<Tag> {
  const viz = await (await require<Viz>(SOURCE_PINS.viz.resolve())).instance();
  const pen = { color: INK, fontcolor: INK, fontname: "sans-serif", fontsize: 12 };
  const options = { graphAttributes: { ...pen, bgcolor: "none" }, nodeAttributes: pen, edgeAttributes: pen };
  return (strings, ...values) => {
    const svg = viz.renderSVGElement(String.raw(strings, ...values), options);
    for (const paint of ["fill", "stroke"])
      for (const shape of svg.querySelectorAll(`[${paint}="${INK}"]`))
        shape.setAttribute(paint, "currentColor");
    svg.style.height = "auto";
    // It comes as the root of a document of its own, and a node with a parent is not drawn.
    return document.adoptNode(svg);
  };
}

export async function mermaid(library: Library): Promise<Tag> {
  const engine = defaultOf<Mermaid>(await modulesAt(library).import(SOURCE_PINS.mermaid.resolve()));
  const isDark = getComputedStyle(document.body).colorScheme === "dark";
  engine.initialize({ startOnLoad: false, theme: isDark ? "dark" : "neutral" });
  return async (strings, ...values) => {
    const { svg } = await engine.render(`nb-mermaid-${nextSerial()}`, String.raw(strings, ...values));
    const holder = Object.assign(document.createElement("div"), { innerHTML: svg });
    return holder.removeChild(holder.firstChild!);
  };
}
