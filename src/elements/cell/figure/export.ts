// `export()`: what a cell shows or holds, as a file.

import type { CellRef } from "../../../core/index.js";
import { LiveNotebook } from "../../../core/notebook.js";
import { toCsv } from "../../../export/csv.js";
import { toJson } from "../../../export/json.js";
import { NotebookError, importChunk } from "../../../shared/error.js";
import { type Subject, badInput, outputOf, subjectOf } from "./context.js";
import { type Download, downloadOf, hasPicture, isPicture, listedIn, textOf } from "./downloads.js";
import type { ShownCell } from "./shown-cell.js";

/** Safari reads a download's address only once the reader has agreed to it. */
const KEPT_FOR = 60_000;

/** `csv` and `json` are of the cell that `actions` names for them, if it names one. */
export async function exportCell(cell: ShownCell, text: string): Promise<Blob> {
  const { format, from } = downloadOf(text);
  const named = isPicture(format)
    ? undefined
    : listedIn(cell.host.actions).find((each) => each.format === format);
  return fileOf(cell, { format, from: from ?? named?.from });
}

/** Has the browser save the file. */
export async function saveFile(cell: ShownCell, download: Download): Promise<void> {
  const href = URL.createObjectURL(await fileOf(cell, download));
  const label = subjectOf(cell)?.label;
  const name = download.from ?? (typeof label === "string" ? label : "cell");
  // Out of the page, where no router takes it for a link to follow.
  Object.assign(document.createElement("a"), { href, download: `${name}.${download.format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_FOR);
}

/** The same for one that a sandbox asks for, if the cell's `actions` could have offered it. */
export async function saveOffered(cell: ShownCell, what: string): Promise<void> {
  const [download, listed] = [downloadOf(what), listedIn(cell.host.actions).map(textOf)];
  if (listed.length > 0 ? !listed.includes(textOf(download)) : download.from)
    throw new NotebookError("bad-input", `The cell's \`actions\` do not offer "${what}".`);
  await saveFile(cell, download);
}

/** The cell's value, or that of `from`. */
export async function valueFor(cell: ShownCell, from: string | undefined): Promise<unknown> {
  const { owner } = cell.following ?? {};
  if (!owner) throw left();
  return owner.session.ask(async () => {
    owner.sync();
    const subject = subjectOf(cell);
    if (!subject) throw left();
    return cell.following!.framed?.data(from) ?? valueOf(subject, from ?? subject.ref);
  });
}

async function fileOf(cell: ShownCell, { format, from }: Download): Promise<Blob> {
  const { link } = cell.host;
  link.flush();
  if (!cell.following) {
    const advice = "Give it a name, and put it in the page with its <nb-notebook>";
    throw new NotebookError(
      "bad-input",
      `This <nb-cell> shows no cell, so it has nothing to export. ${advice}.`,
    );
  }
  const { owner } = cell.following;
  const framed = await owner.session.ask(async () => (owner.sync(), cell.following?.framed));
  if (framed?.isDrawn && isPicture(format)) return framed.picture(format);
  const pictures = isPicture(format) && importChunk("pictures", import("../../../export/index.js"));
  const [code, value] = await Promise.all([pictures, valueFor(cell, from)]);
  const subject = subjectOf(cell);
  if (!subject) throw left();
  const label = from ?? subject.label;
  if (format === "json") return new Blob([toJson(value, label)], { type: "application/json" });
  if (!code) {
    const advice = 'Name the cell that holds the data, as in "csv:rows"';
    return new Blob([toCsv(value, label, advice)], { type: "text/csv;charset=utf-8" });
  }

  // Effects go on drawing once the cell has its value.
  if (owner.element.effects) await new Promise((resolve) => setTimeout(resolve));
  if (!hasPicture(subject))
    throw badInput(
      subject,
      `"${label}" draws nothing, so it has no ${format.toUpperCase()}. Export it as json or csv.`,
    );
  const made = await (format === "png" ? code.toPng : code.toSvg)(outputOf(cell)!, { cell: label });
  for (const warning of made.warnings) console.warn(`nb-embed: ${warning}`);
  return "blob" in made ? made.blob : new Blob([made.text], { type: "image/svg+xml" });
}

/** The data of a what-if copy is under the same overrides as what it shows. */
async function valueOf({ cell, notebook, ref }: Subject, wanted: CellRef): Promise<unknown> {
  const shown = cell.following!.copy;
  if (!shown || wanted === ref || !(notebook instanceof LiveNotebook))
    return notebook.value(shown?.ref ?? wanted);
  if (!notebook.variableOf(wanted)) throw notebook.unknownCell(wanted);
  const copy = notebook.copy(wanted, { node: cell.host, fit: false });
  try {
    // The element has reported those that it cannot use. One that the data does not depend on is no mistake.
    for (const [write, name] of shown.writes)
      copy.override(name, { ...write, onError() {}, onRecovery() {} });
    return await notebook.value(copy.ref);
  } finally {
    copy.dispose();
  }
}

const left = (): NotebookError =>
  new NotebookError("disposed", "The <nb-cell> left the page before it was exported.");
