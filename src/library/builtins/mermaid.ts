// The classic `mermaid`. It takes its ids from `DOM`, so that the two share no third chunk, which `DOM` would wait for.

import * as pinned from "@observablehq/stdlib/src/dependencies.js";
import type { Library } from "../library.js";
import { defaultOf } from "../npm/require.js";
import { DOM } from "./dom.js";

interface Mermaid {
  initialize(settings: object): void;
  render(id: string, text: string): string;
}

export async function mermaid({ require }: Library): Promise<unknown> {
  const engine = defaultOf<Mermaid>(await require(pinned.mermaid.resolve()));
  engine.initialize({ securityLevel: "loose", theme: "neutral" });
  return (...template: Parameters<typeof String.raw>): Node => {
    const holder = document.createElement("div");
    holder.innerHTML = engine.render(DOM.uid().id, String.raw(...template));
    return holder.removeChild(holder.firstChild!);
  };
}
