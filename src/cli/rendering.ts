// What `render`, `animate`, `benchmark` and `open` share.

import { extname } from "node:path";
import { CommanderError } from "commander";
import type { Feature } from "../bundle/own-modules.js";
import type { PlanOptions } from "../bundle/plan.js";
import { decodeFile } from "../data/read/decode.js";
import { type Reading, readText } from "../data/read/index.js";
import { parseDsv } from "../library/attachments/dsv.js";
import { type BrowserOptions, Chrome, requireBrowser } from "../prerender/browser.js";
import { type ServedFiles, buildServedFiles } from "../prerender/served-files.js";
import { type Given, type NamedFile, Session, type SessionOptions } from "../prerender/session.js";
import { readNamed } from "../prerender/streams.js";
import { onceEach } from "../prerender/warnings.js";
import { type ChoiceFlags, type StoreFlags, choiceOf, openStore } from "./options.js";
import { EXIT, tell, warn } from "./terminal.js";

export interface BrowserFlags {
  width?: number;
  height?: number;
  scale?: number;
  headless?: boolean;
  browserWsendpoint?: string;
  timeout?: number;
  at?: number;
}

export interface RenderFlags extends ChoiceFlags, StoreFlags, BrowserFlags {
  input?: [string, string][];
  redefine?: string[];
  redefineFile?: string[];
  fileAttachments?: string[];
  encoding?: string;
  lang?: string;
  verbose?: boolean;
}

export function usageError(message: string): Error {
  tell(`error: ${message}`);
  return new CommanderError(EXIT.usage, "nb-embed.usage", message);
}

export function browserOf({
  width,
  height,
  scale,
  headless,
  browserWsendpoint,
}: BrowserFlags): BrowserOptions {
  return { width, height, scale, headless, browserWSEndpoint: browserWsendpoint };
}

/** The format that `--format` and the extension of `--out` agree on. */
export function formatOf<F extends string>(
  flags: { out?: string | true; format?: string | true },
  formats: readonly F[],
  usual: F,
): F {
  const same = (name: string): string => name.toLowerCase().replace(/^jpg$/, "jpeg").replace(/^txt$/, "text");
  const [extension, given] = [
    typeof flags.out === "string" ? extname(flags.out).slice(1) : "",
    typeof flags.format === "string" ? flags.format : "",
  ];
  const isKnown = formats.some((each) => each === same(extension));
  if (given && isKnown && same(given) !== same(extension))
    throw usageError(`--format ${given} does not match the extension of ${String(flags.out)}.`);
  const wanted = given || extension || usual;
  const format = formats.find((each) => each === wanted) ?? formats.find((each) => each === same(wanted));
  if (!format) throw usageError(`"${wanted}" is not a format here. Use one of ${formats.join(", ")}.`);
  return format;
}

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
  requireBrowser(browserOf(flags));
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

/** Starts the browser beside the work, which begins with a build, and closes it whatever happens. */
export async function withChrome<T>(
  flags: BrowserFlags,
  isOwn: boolean,
  work: (chrome: Promise<Chrome>) => Promise<T>,
): Promise<T> {
  const opening = Chrome.open(browserOf(flags), isOwn);
  opening.catch(() => {});
  try {
    return await work(opening);
  } finally {
    await opening.then((chrome) => chrome.close()).catch(() => {});
  }
}

export function inBrowser<T>(
  flags: RenderFlags,
  prepared: Promise<Prepared>,
  work: (session: Session, prepared: Prepared) => Promise<T>,
  isOwn = true,
): Promise<T> {
  return withChrome(flags, isOwn, async (opening) => {
    const [ready, chrome] = [await prepared, await opening];
    return work(await Session.open(await chrome.newPage(), ready.served, ready.options), ready);
  });
}
