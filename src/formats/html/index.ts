// Notebooks 2.0: a `<notebook>` element with a `<script>` for each cell.

import { NotebookError } from "../../shared/error.js";
import type { SourceFormat } from "../source/format.js";
import { readCells } from "./scripts.js";

export const html: SourceFormat = {
  name: "Notebooks 2.0 file",
  mark: /<notebook[\s>]/i,
  read(text, label, parseHtml) {
    const page = parseHtml(text);
    const [[notebook], [title]] = [page.querySelectorAll("notebook"), page.querySelectorAll("title")];
    if (!notebook) {
      const problem = `${label} is an HTML page with no <notebook> element`;
      throw new NotebookError("format", `${problem}. Check the address, or use a ${html.name}.`);
    }
    return {
      title: title?.textContent?.trim(),
      cells: readCells(notebook.querySelectorAll("script"), "file"),
    };
  },
};
