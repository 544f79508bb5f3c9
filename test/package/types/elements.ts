// The files in this folder are compiled against the installed package by install.test.js, and never run.

import { type Notebook, NotebookError } from "nb-embed";
import { openNotebook } from "nb-embed/core";
import { NbCell } from "nb-embed/elements";
import type { Sales } from "./sales.js";

const element = document.createElement("nb-notebook");
element.inputs = { year: 2020 };
element.addEventListener("nb-error", ({ error }) => error satisfies NotebookError);
document.addEventListener("nb-view-change", ({ name }) => name satisfies string);
document.querySelector("nb-cell") satisfies NbCell | null;
(await new NbCell().export("csv:rows")) satisfies Blob;
// @ts-expect-error There is no such format.
await new NbCell().export("gif");
element.words = { download: "Laden" };

const notebooks: Notebook[] = [element, await openNotebook("./sales/", { inputs: { year: 2020 } })];
for (const notebook of notebooks) {
  notebook.define("double", ["year"], (year: number) => year * 2);
  notebook.watch("double", (state) => state.status === "rejected" && state.error.code);
  // @ts-expect-error A value is missing.
  notebook.redefine("year");
}

// @ts-expect-error The status is the element's to set.
element.status = "ready";
// @ts-expect-error A number is no source.
await openNotebook(42);

const sales = await openNotebook<Sales>("./sales/", { inputs: { region: "north" } });
(await sales.value("total")) satisfies number;
sales.watch("chart", ({ value }) => value?.ownerSVGElement);
(await sales.sweep("total", [{ region: "south" }])) satisfies number[];
(await sales.callable("total")({ region: "south" })) satisfies number;
// @ts-expect-error There is no such region.
await sales.evaluate("total", { region: "east" });
// @ts-expect-error There is no such cell.
await sales.value("totl");
// @ts-expect-error There is no such region.
sales.redefine("region", "east");
// @ts-expect-error A total is a number.
sales.redefine({ total: "1" });
