// Which file in a folder or an archive is its notebook.

import { NotebookError } from "../../shared/error.js";
import { html } from "../html/index.js";
import { FORMAT_NAMES, sourceFormatOf } from "../source/formats.js";

/** `index.js`, else the one source notebook. A document counts only where there is no Notebooks 2.0 file. */
export async function chooseEntry(
  names: string[],
  label: string,
  read: (name: string) => Promise<string> | string,
): Promise<string> {
  if (names.includes("index.js")) return "index.js";
  const formatOf = (name: string): ReturnType<typeof sourceFormatOf> =>
    sourceFormatOf(encodeURIComponent(name));
  const all: string[] = [];
  for (const name of names.filter((each) => !/\/|^_|^readme\./i.test(each)).sort())
    if (formatOf(name)?.mark.test(await read(name))) all.push(name);
  const pages = all.filter((name) => formatOf(name) === html);
  const sources = pages.length > 0 ? pages : all;
  const entry = sources.length === 1 ? sources[0] : sources.findLast((name) => /^index\.\w+$/.test(name));
  if (entry) return entry;
  const problem =
    sources.length > 0
      ? `has several notebooks (${sources.join(", ")})`
      : `has no index.js and no ${FORMAT_NAMES}`;
  throw new NotebookError("format", `${label} ${problem}. Name the notebook's own file.`);
}
