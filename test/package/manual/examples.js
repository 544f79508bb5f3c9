// For each script and component in the manual, what it is run with and what must come of it.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { repository } from "../../support/project.js";

const ROWS = readFileSync(repository("examples/sales/files/sales.csv"), "utf8")
  .trim()
  .split("\n")
  .map((line) => line.split(","));

export const total = (year, region = "north") =>
  ROWS.reduce((sum, row) => sum + (row[0] === String(year) && row[2] === region ? Number(row[3]) : 0), 0);

/** It polls, since Puppeteer does not hear of changes in a shadow root. */
export const chartOf = (page, region, year) =>
  page.waitForFunction(
    (label) =>
      (document.querySelector("sales-chart")?.shadowRoot ?? document).querySelector(
        `[aria-label="${label}"] rect`,
      ),
    { polling: 50 },
    `Sales by month in the ${region}, ${year}`,
  );

const sales = (cells, attributes = "") =>
  `<nb-notebook id="notebook" src="/sales/" vite-ignore ${attributes}>${cells}</nb-notebook>`;
const CHART = '<nb-cell id="cell" name="chart"></nb-cell>';
const EMPTY = `<nb-notebook>${CHART}</nb-notebook>`;
const TOTAL = 'await notebook.value("total")';
const LABEL = '(await document.querySelector("nb-notebook").value("chart")).ariaLabel';
const UNCHANGED = "Sales by month in the north, 2024";

/** Each runs as a module, between `before` and `gives`, in a page whose ids are its variables. */
export const SCRIPTS = [
  {
    at: ["index", "notebook.redefine"],
    gives: ["[total, whatIf]", [total(2024, "south"), total(2021, "south")]],
  },
  {
    at: ["inputs", "notebook.inputs"],
    before: 'const rows = [{ year: 2024, region: "north", month: 1, sales: 7 }];',
    gives: [`[${TOTAL}, await notebook.value("targets")]`, [7, [{ region: "south", target: 50 }]]],
  },
  {
    at: ["libraries", "notebook.libraries"],
    gives: [
      `[${LABEL}, (await notebook.value("the d3")).sum === (await import("d3")).sum, await notebook.value("the Plot") === Plot]`,
      [UNCHANGED, true, true],
    ],
    before: 'for (const name of ["d3", "Plot"]) notebook.define(`the ${name}`, [name], (it) => it);',
  },
  {
    at: ["libraries", "notebook.files"],
    before: 'const fileInput = { files: [new File(["year,region,sales\\n2024,north,9"], "mine.csv")] };',
    gives: [TOTAL, 9],
  },
  {
    at: ["libraries", "notebook.builtins"],
    before: 'const publicKeys = { MAP: "k" }; notebook.define("key", ["Secret"], (Secret) => Secret("MAP"));',
    gives: ['await notebook.value("key")', "k"],
  },
  {
    at: ["notebook", "openNotebook"],
    before: "const logged = []; console.log = (value) => logged.push(value);",
    gives: ["logged", [total(2024)]],
  },
  {
    at: ["readers", ".export("],
    gives: ["[blob.type, (await createImageBitmap(blob)).height > 200]", ["image/png", true]],
  },
  {
    at: ["source", "defineSource"],
    markup: `${sales(CHART)}<textarea id="textarea">const twice = total * 2;</textarea>`,
    gives: ['[names, !error, await notebook.value("twice")]', [["twice"], true, 2 * total(2024)]],
  },
  {
    at: ["styling", "cell.inspector"],
    markup: sales('<nb-cell id="cell" name="total"></nb-cell>'),
    gives: ["(await notebook.settled(), cell.innerText)", String(total(2024))],
  },
  {
    at: ["what-ifs", "callable"],
    gives: [
      "[south, byYear, total.parameters, year, lastYear]",
      [
        total(2024, "south"),
        [total(2020), total(2021)],
        ["year", "months", "region", "rows"],
        2024,
        total(2023),
      ],
    ],
  },
  {
    at: ["what-ifs", "redefine"],
    gives: ['await notebook.value("best")', Math.max(total(2020), total(2021))],
  },
  { at: ["vite", "cells=viewof year"], markup: EMPTY, gives: [LABEL, UNCHANGED], isOffline: true },
  {
    at: ["vite", "get d3()"],
    markup: '<nb-notebook id="notebook"></nb-notebook>',
    gives: [
      '(await notebook.defineSource("n = d3.sum([1, 2])", { type: "ojs" }), await notebook.value("n"))',
      3,
    ],
    isOffline: true,
  },
  {
    at: ["bundlers", ".module = sales"],
    folder: "built",
    markup: EMPTY,
    gives: [LABEL, UNCHANGED],
    isOffline: true,
  },
].map((script) => ({ markup: sales(CHART), before: "", ...script }));

/** Cells, which are added to the notebook one by one. */
export const CELLS = {
  at: ["what-ifs", "Notebook.state"],
  gives: [
    '[await notebook.value("totals"), await (await notebook.value("check"))("chart")]',
    [[2020, 2021, 2022, 2023, 2024].map((year) => total(year)), true],
  ],
  markup: sales('<nb-cell name="check" hidden></nb-cell>'),
};

export const STYLES = [
  {
    at: ["frameworks", ":not([status]"],
    markup: '<nb-cell id="cell" defer-hydration><p id="failed" slot="error"></p></nb-cell>',
    gives: ["[cell, failed].map((node) => getComputedStyle(node).display)", ["block", "none"]],
  },
  {
    at: ["styling", "--nb-font"],
    markup: sales('<nb-cell id="cell" name="broken"></nb-cell><nb-cell name="viewof year"></nb-cell>'),
    gives: [
      `(notebook.define("broken", [], () => Promise.reject(new Error("no"))), await notebook.settled(),
        [getComputedStyle(cell).outlineStyle, getComputedStyle(await notebook.value("viewof year")).fontFamily])`,
      ["dashed", "Georgia, serif"],
    ],
  },
];

const inReact = (element) => `import { createRoot } from "react-dom/client";
  import * as example from "./example";
  createRoot(root).render(${element});`;

/** Each is the file `name`, which `main` mounts. It shows 2020 in the north unless `first` differs, and `says` is its text in 2021. */
export const COMPONENTS = [
  {
    at: ["index", "nb-embed/react"],
    name: "example.jsx",
    main: inReact('<example.Sales region="south" onYear={(year) => document.body.append(`Now ${year}`)} />'),
    first: ["south", 2024],
    says: "Now 2021",
  },
  {
    at: ["frameworks", "function Total"],
    name: "example.jsx",
    main: inReact('<example.Sales region="north" />'),
    says: String(total(2021)),
  },
  {
    at: ["frameworks", "forCells"],
    name: "example.ts",
    main: inReact('<example.Notebook src="/sales/" cells="viewof year, chart" />'),
    first: ["north", 2024],
  },
  {
    at: ["frameworks", "v-model:inputs"],
    name: "example.vue",
    main: 'import { createApp } from "vue"; import Sales from "./example.vue"; createApp(Sales).mount(root);',
    says: `${total(2021)} in 2021`,
  },
  {
    at: ["frameworks", "$state"],
    name: "example.svelte",
    main: 'import { mount } from "svelte"; import Sales from "./example.svelte"; mount(Sales, { target: root });',
    keepsYear: true,
  },
  {
    at: ["frameworks", "@angular/core"],
    name: "example.ts",
    main: `import "@angular/compiler";
      import { provideZonelessChangeDetection } from "@angular/core";
      import { bootstrapApplication } from "@angular/platform-browser";
      import { Sales } from "./example";
      root.innerHTML = "<app-sales></app-sales>";
      bootstrapApplication(Sales, { providers: [provideZonelessChangeDetection()] });`,
    keepsYear: true,
  },
  {
    at: ["frameworks", "LitElement"],
    name: "example.js",
    main: 'import "./example"; root.innerHTML = "<sales-chart></sales-chart>";',
    keepsYear: true,
  },
];

/** Draws its first year, and follows a person who types another. */
export async function assertFollows(page, { first: [region, year] = ["north", 2020], says, keepsYear }) {
  await chartOf(page, region, year);
  await page.locator(">>> input[type=number]").fill("2021");
  await chartOf(page, region, 2021);
  if (says) await page.waitForFunction((text) => document.body.innerText.includes(text), {}, says);
  const notebook = await page.$(">>> nb-notebook");
  if (keepsYear) await page.waitForFunction((it) => it.inputs.year === 2021, {}, notebook);
  assert.deepEqual(page.problems, []);
}
