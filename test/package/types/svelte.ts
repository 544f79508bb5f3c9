import "nb-embed/tags/svelte";
import type { SvelteHTMLElements } from "svelte/elements";

// What Svelte checks a tag's attributes against.
export const right: SvelteHTMLElements["nb-notebook"] = {
  src: "/sales/",
  inputs: { year: 2020 },
  "input-height": 3,
  "onnb-error": ({ error }) => error.code,
};

// @ts-expect-error A name is text.
export const wrong: SvelteHTMLElements["nb-cell"] = { name: 1 };
