// Builds a notebook for rendering, with what the flags give it.

import type { Feature } from "../bundle/own-modules.js";
import type { PlanOptions } from "../bundle/plan.js";
import { decodeFile } from "../data/read/decode.js";
import { type Reading, readText } from "../data/read/index.js";
import { parseDsv } from "../library/attachments/dsv.js";
import { type ServedFiles, buildServedFiles } from "../prerender/served-files.js";
import type { Given, NamedFile, SessionOptions } from "../prerender/session.js";
import { readNamed } from "../prerender/streams.js";
import { onceEach } from "../prerender/warnings.js";
import { choiceOf, openStore } from "./options.js";
import { type RenderFlags, usageError } from "./render-flags.js";
import { tell, warn } from "./terminal.js";

/** `cell:value`, or `cell:type:value` if the middle is one of `types`. A value may have colons of its own. */
function split(text: string, flag: string, types: string[]): [cell: string, type: string, value: string] {
  const [cell = "", ...rest] = text.split(":");
  if (!cell || rest.length === 0) throw usageError(`${flag} ${text} needs a colon after the name.`);
  const type = rest.length > 1 && types.includes(rest[0]!) ? rest.shift()! : "string";
  return [cell, type, rest.join(":")];
}

export function readingOf(path: string, { encoding, lang }: RenderFlags): Reading {
  return { subject: path === "-" ? "Standard input" : path, warn, encoding, lang };
}

export async function givenBy(flags: RenderFlags): Promise<Required<Given>> {
  const { input = [], redefine = [], redefineFile = [], fileAttachments = [] } = flags;
  const readings = new Map<string, Reading>();
  const [values, texts] = [new Map<string, unknown>(), new Map<string, string>()];
  const [inputFiles, attachments] = [new Map<string, NamedFile>(), new Map<string, NamedFile>()];
  for (const [cell, type, value] of redefine.map((each) => split(each, "--redefine", ["string", "number"]))) {
    if (type === "number" && Number.isNaN(Number(value)))
      throw usageError(`--redefine gives "${cell}" the number "${value}", which is none.`);
    values.set(cell, type === "number" ? Number(value) : value);
  }
  for (const [cell, type, path] of redefineFile.map((each) =>
    split(each, "--redefine-file", ["string", "json", "ndjson", "csv"]),
  )) {
    const reading = readingOf(path, flags);
    const text = await decodeFile((await readNamed(path)).bytes, reading);
    // Every value of such a table is text, as its users' notebooks expect.
    values.set(
      cell,
      type === "string" ? text : await (type === "csv" ? parseDsv(text, ",") : readText(text, type, reading)),
    );
  }
  for (const [name, , path] of fileAttachments.map((each) => split(each, "--file-attachments", ["string"])))
    attachments.set(name, await readNamed(path));
  for (const [name, text] of input) {
    if (/^@[^@]/.test(text)) {
      inputFiles.set(name, await readNamed(text.slice(1)));
      readings.set(name, readingOf(text.slice(1), flags));
    } else texts.set(name, text.replace(/^@@/, "@"));
  }
  const { fromEntries } = Object;
  return {
    values: fromEntries(values),
    texts: fromEntries(texts),
    inputFiles: fromEntries(inputFiles),
    readings: fromEntries(readings),
    attachments: fromEntries(attachments),
  };
}

export interface Prepared {
  served: ServedFiles;
  options: SessionOptions;
}

export interface Extras extends Pick<PlanOptions, "keepAll" | "inputs"> {
  /** Lazy modules of the page's driver. */
  features?: Feature[];
}

/** Builds the notebook with what the cells and the flags need. */
export async function prepare(
  notebook: string,
  cells: string[],
  flags: RenderFlags,
  { features, ...more }: Extras = {},
): Promise<Prepared> {
  const given = await givenBy(flags);
  const inputs = [
    ...[given.values, given.texts, given.inputFiles].flatMap((each) => Object.keys(each)),
    ...(more.inputs ?? []),
  ];
  if (flags.verbose) tell(`Loading ${notebook}`);
  const served = await buildServedFiles(
    await openStore(flags),
    notebook,
    { ...choiceOf(cells, flags), ...more, inputs },
    features,
  );
  const { plan } = served;
  const { outline, main } = plan.opened;
  if (plan.hasUnknownCells && cells.length > 0)
    throw usageError('Only running this notebook tells what "*" stands for. Name the cells.');
  if (plan.shown.length === 0 && !plan.hasUnknownCells) warn("The notebook has no cell to show.");
  // The page has only the cells that are needed, and so could not say which were meant.
  for (const name of main.opaque ? [] : inputs.slice(0, inputs.length - (more.inputs?.length ?? 0)))
    outline.checkInput(name);
  [...plan.notes, ...(more.keepAll ? [] : plan.hints)].forEach(warn);
  const attached = new Set(
    [...plan.needs.modules].flatMap(({ attachments }) => attachments.map(({ name }) => name)),
  );
  const isListed = [...plan.needs.modules].every(({ file }) => file.format !== "source" && !file.opaque);
  const stray = Object.keys(given.attachments).find(
    (name) => isListed && attached.size > 0 && !attached.has(name),
  );
  if (stray) warn(`The notebook lists no attachment "${stray}". It has ${[...attached].join(", ")}.`);
  return {
    served,
    options: {
      ...given,
      cells: plan.shown,
      effects: flags.effects,
      timeout: flags.timeout,
      at: flags.at,
      onWarning: onceEach(warn),
    },
  };
}
