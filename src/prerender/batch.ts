// Renders once for each row of inputs, over several pages.

import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Page } from "puppeteer-core";
import type { CellRef } from "../core/index.js";
import { NotebookError } from "../shared/error.js";
import type { Content } from "../store/write.js";
import type { Chrome } from "./browser.js";
import { capture } from "./capture.js";
import { isCrash } from "./error.js";
import { fill } from "./file-names.js";
import type { Format } from "./formats.js";
import { type Session, serializeAll } from "./session.js";
import { writeOut } from "./streams.js";

export interface Job {
  /** Counted from 1, among all the rows. */
  number: number;
  texts: Record<string, string>;
  values: Record<string, unknown>;
  outputs: { cell: CellRef | undefined; path: string }[];
}

export interface Rows {
  rows: Record<string, unknown>[];
  /** Only for a table, whose rows are text to be read as attributes are: the values that its columns make otherwise. */
  typed?: Record<string, unknown>[] | undefined;
  /** The columns that are inputs. The rest only name files. */
  inputs: string[];
}

/** Throws if two would have one file, which a disk that ignores case would make of more of them. */
export function jobsFor(
  { rows, typed, inputs }: Rows,
  cells: (CellRef | undefined)[],
  template: string,
): Job[] {
  const taken = new Map<string, number>();
  const digits = String(rows.length).length;
  return rows.map((row, i) => {
    const number = i + 1;
    const outputs = cells.map((cell) => {
      const path = fill(
        template,
        { row: String(number).padStart(digits, "0"), ...row, ...(cell !== undefined && { cell }) },
        `Row ${number}`,
      );
      const key = resolve(path).normalize().toLowerCase();
      const other = taken.get(key);
      if (other) {
        const who = other === number ? "Two cells" : `Rows ${other} and ${number}`;
        throw new NotebookError(
          "bad-input",
          `${who} would both be written to ${path}. Put ${other === number ? "{cell}" : "{row} or another column"} in --out.`,
        );
      }
      taken.set(key, number);
      return { cell, path };
    });
    // An empty field leaves the cell as it is.
    const given = Object.fromEntries(
      inputs
        .filter((name) => Object.hasOwn(row, name) && !(typed && row[name] == null))
        .map((name) => [name, row[name]]),
    );
    if (!typed) return { number, outputs, texts: {}, values: given };
    const values = Object.entries(typed[i]!).filter(([name]) => inputs.includes(name));
    return { number, outputs, texts: given as Job["texts"], values: Object.fromEntries(values) };
  });
}

/** Shard 0 and shard n are the same, so a scheduler may count from 0 or from 1. */
export const inShard = (jobs: Job[], [index, count]: [number, number]): Job[] =>
  jobs.filter(({ number }) => number % count === index % count);

export const isDone = ({ outputs }: Job): boolean => outputs.every(({ path }) => existsSync(path));

export interface BatchOptions {
  format: Format;
  quality?: number | undefined;
  concurrency: number;
  /** The browser to start in, which the batch closes. */
  chrome: Promise<Chrome>;
  /** Opens another, if that has gone. */
  openChrome(): Promise<Chrome>;
  openSession(page: Page): Promise<Session>;
  /** Hears of each row as it ends, with the reason if it failed. */
  onRow(job: Job, error?: unknown): void;
}

/** Rejects only if a page cannot be opened at all. */
export async function runBatch(jobs: Job[], options: BatchOptions): Promise<void> {
  const queue = jobs.values();
  let opening = options.chrome;

  async function liveChrome(): Promise<Chrome> {
    const opened = opening;
    const chrome = await opened;
    if (chrome.browser.connected) return chrome;
    if (opening === opened)
      opening = chrome
        .close()
        .catch(() => {})
        .then(() => options.openChrome());
    return opening;
  }

  async function work(): Promise<void> {
    let current: { chrome: Chrome; session: Session } | undefined;
    for (const job of queue) {
      // A crash may be another row's doing, so a row gets a second try. A time-out is its own.
      for (let tries = 1; ; tries++) {
        if (!current) {
          const chrome = await liveChrome();
          current = { chrome, session: await options.openSession(await chrome.newPage(true)) };
        }
        const error = await render(current.session, job, options).then(
          () => undefined,
          (thrown: unknown) => thrown,
        );
        if (isCrash(error) || (error as NotebookError | undefined)?.code === "timeout") {
          await current.chrome.closePage(current.session.tab.page);
          current = undefined;
        }
        if (isCrash(error) && tries < 2) continue;
        options.onRow(job, error);
        break;
      }
    }
  }

  try {
    await Promise.all(Array.from({ length: Math.min(options.concurrency, jobs.length) }, work));
  } finally {
    // The other pages stop at the end of their rows.
    Array.from(queue);
    await opening.then(
      (chrome) => chrome.close(),
      () => {},
    );
  }
}

async function render(
  session: Session,
  { texts, values, outputs }: Job,
  { format, quality }: BatchOptions,
): Promise<void> {
  session.withNextCall("row", { texts, values: serializeAll(values) });
  const contents: Content[] = [];
  for (const { cell } of outputs) contents.push(await capture(session, cell, format, quality));
  await Promise.all(outputs.map(({ path }, i) => writeOut(path, contents[i]!)));
}
