// Where the two kinds of build keep their files. They share no name, so one folder can hold both.

import { GENERATOR } from "./page.js";

export interface Layout {
  /** The files whose names are fixed. The last is the one that leads to all the rest. */
  entries: string[];
  /** What each of those holds if we wrote it. */
  mark: string;
  /** The folder of the files that have a hash in their names. */
  hashed: string;
}

export const SITE: Layout = { entries: ["index.html"], mark: GENERATOR, hashed: "assets" };

export const MODULE: Layout = {
  entries: ["index.d.ts", "index.js"],
  mark: "// Written by nb-embed build --module.",
  hashed: "chunks",
};
