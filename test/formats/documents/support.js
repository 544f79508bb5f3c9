import { expect } from "@open-wc/testing";
import "../../../src/index.ts";
import { mount, serve } from "../../support/harness.js";

/** Lines, with ~~~ for a fence's backticks and #{ for a placeholder. */
export const doc = (...lines) => `${lines.join("\n").replaceAll("~~~", "```").replaceAll("#{", "${")}\n`;

export const fence = (info, ...lines) => ["", `~~~${info}`, ...lines, "~~~", ""].join("\n");

/** Serves the files, and shows the first until it has settled. */
export async function show(files, attributes = "", properties = {}) {
  const src = (await serve(files)) + Object.keys(files)[0];
  const mounted = mount(
    `<nb-notebook src="${src}" cdn="/npm/" ${attributes}></nb-notebook>`,
    undefined,
    properties,
  );
  await mounted.notebook.settled().catch(() => {});
  const errors = () => mounted.events["nb-error"].map(({ error }) => error.message);
  const text = () => mounted.page.innerText.replace(/\s+/g, " ").trim();
  return { ...mounted, src, errors, text, find: (selector) => mounted.page.querySelector(selector) };
}

export async function expectText(files, expected, ...rest) {
  const shown = await show(files, ...rest);
  expect([shown.text(), shown.errors()]).to.eql([expected, []]);
  return shown;
}
