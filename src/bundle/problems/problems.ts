// All that is wrong with one notebook, gathered so that it can be told at once: as one error, or as a summary.

import { equal } from "../../shared/equal.js";
import { NotebookError, type NotebookErrorCode } from "../../shared/error.js";
import { isRemote } from "../../shared/url.js";
import { type NotebookFile, type Variable, labelOf } from "../../analysis/model.js";
import type { Files } from "../../store/files.js";
import { canWait } from "../../store/lock.js";
import type { Caller } from "../../store/options.js";
import { inTermsOf } from "./option-names.js";

/** The code that wants something. Without a variable, it is outside the cells. */
export interface Asker {
  file: NotebookFile;
  variable?: Variable | undefined;
  /** Set if the code is in a module that the cell imports. */
  through?: NotebookFile | undefined;
}

/** What could not be had. It decides the cure, and what the page says. */
export interface Missing {
  kind: "library" | "attachment" | "file" | "notebook";
  /** As the notebook writes it. */
  name: string;
  /** Where an attachment is, as the notebook writes that. */
  address?: string | undefined;
}

export interface Problem {
  code: NotebookErrorCode;
  notebook: string;
  /** Such as `cell "chart"`. Absent if it is not one cell's. */
  cell?: string | undefined;
  /** The module that asks, if the cell only imports that. */
  through?: string | undefined;
  /** Such as `the library d3@9`. */
  lacks?: string | undefined;
  cause: string;
  /** Absent where the cause says what to do. */
  cure?: string | undefined;
}

export interface ProblemOptions {
  /** Write the rest, and let the cells that lack something fail in the page. */
  keepGoing?: boolean | undefined;
  /** The same for a page that stays on this machine, which may say all of the cause. */
  lenient?: boolean | undefined;
  /** Cures name the command's flags, as by default, or the plugin's options. */
  caller?: Caller | undefined;
}

/** Stands for what could not be had. Its message is the one for the page. */
export class Failure extends Error {}

/** An expression that fails in the page with the same message. */
export const throwing = (error?: Error): string =>
  `(() => { throw new Error(${JSON.stringify(error?.message)}); })()`;

export class Problems {
  readonly all: Problem[] = [];
  /** Why each thing is missing, in the page's words. The lockfile keeps these. */
  readonly missing = new Map<string, string>();

  readonly #files: Files;
  readonly #options: ProblemOptions;
  readonly #frozen: Map<string, string> | undefined;
  /** Those that end the build, with the error behind each. */
  readonly #stopping = new Map<Problem, NotebookError>();

  /** A frozen build may do without only what the locked one did without, which is `frozen`. */
  constructor(files: Files, options: ProblemOptions, frozen?: Map<string, string>) {
    this.#files = files;
    this.#options = options;
    this.#frozen = frozen;
  }

  /** The result of the work, or what stands for it if that fails. */
  attempt<T>(asker: Asker, missing: Missing, work: () => Promise<T>): Promise<T | Failure> {
    return work().catch((error: unknown) => this.add(asker, error, missing));
  }

  /**
   * Without a `missing`, the page is given the error's own message, which must then name no path. A missing tool, or a
   * fault of our own, is thrown again.
   */
  add({ file, variable, through }: Asker, error: unknown, missing?: Missing, isFatal = false): Failure {
    if (!(error instanceof NotebookError) || error.code === "setup") throw error;
    const { keepGoing, lenient, caller } = this.#options;
    const lacks = missing && subjectOf(missing);
    const before = lacks && this.#frozen?.get(lacks);
    const problem: Problem = {
      code: error.code,
      notebook: this.#files.labelOf(file.url),
      cell: variable && labelOf(variable),
      through: through && this.#files.labelOf(through.url),
      lacks,
      cause: inTermsOf(error.message, caller),
      cure: missing && error.code === "load" ? cureFor(missing, caller) : undefined,
    };
    if (!this.all.some((other) => equal(other, { ...problem, cell: problem.cell ?? other.cell }))) {
      this.all.push(problem);
      const mayGoOn = lenient
        ? error.code !== "unknown-cell"
        : keepGoing && (before || (error.code !== "lock" && !(this.#frozen && lacks)));
      if (isFatal || !mayGoOn || !canWait(error))
        this.#stopping.set(
          problem,
          new NotebookError(error.code, error.message, { cell: variable?.name ?? error.cell, cause: error }),
        );
    }
    if (!missing || lenient) return new Failure(error.message);
    const reason = before || reasonFor(missing, error);
    this.missing.set(lacks!, reason);
    return new Failure(`This page was built without ${lacks}, which ${reason}.`);
  }

  /** Adds what a strict build may not leave to the page. */
  forbid({ notebook, cell, what }: { notebook: string; cell: string; what: string }): void {
    const cause = `${what} cannot be resolved without running the notebook.`;
    const cure = inTermsOf("Write it as a literal, or build without --strict.", this.#options.caller);
    const problem = { code: "unresolved", notebook, cell, cause, cure } as const;
    this.all.push(problem);
    this.#stopping.set(problem, new NotebookError("unresolved", cause));
  }

  /** Throws one error that lists them all, unless the build may go on. It has the code of the first that forbids that. */
  check(): void {
    const [first] = this.#stopping.values();
    if (!first) return;
    const { lenient, keepGoing, caller } = this.#options;
    const entries = entriesOf(lenient ? [...this.#stopping.keys()] : this.all);
    const wouldHelp =
      !lenient &&
      !keepGoing &&
      !this.#frozen &&
      this.all.every(({ code }) => !/^(?:lock|unresolved|unknown-cell)$/.test(code));
    const lines = [
      entries.length > 1 ? `There are ${entries.length} problems:${listed(entries)}` : entries[0],
      wouldHelp && inTermsOf("To write the rest, and let only those cells fail, use --keep-going.", caller),
    ];
    throw new NotebookError(first.code, lines.filter(Boolean).join("\n"), first);
  }

  /** What to warn of once the rest is written. */
  get summary(): string | undefined {
    const entries = entriesOf(this.all);
    if (entries.length === 0 || this.#options.lenient) return undefined;
    const count = entries.length === 1 ? "1 problem" : `${entries.length} problems`;
    return `Kept going past ${count}. These cells, and those that need them, fail in the page:${listed(entries)}`;
  }
}

const subjectOf = ({ kind, name }: Missing): string =>
  `the ${kind} ${kind === "attachment" ? `"${name}"` : name.replace(/[?&]api_key=[^&]*/, "")}`;

/** From fields alone, since a message may have a path of this machine, or the address of a private registry. */
function reasonFor({ kind, name, address = name }: Missing, { code, cause }: NotebookError): string {
  const { status } = Object(cause) as { status?: number };
  if (code === "format") return "could not be read";
  if (code !== "load") return "the notebook may not read";
  if (status) return `could not be downloaded (HTTP ${status})`;
  if (isRemote(address) || (kind === "notebook" && !address.startsWith(".")))
    return "could not be downloaded";
  return kind === "library" ? "could not be had from npm" : "was missing";
}

function cureFor({ kind, name, address = name }: Missing, caller: Caller | undefined): string | undefined {
  const isLibrary = kind === "library";
  if (!isLibrary && !isRemote(address) && (kind !== "notebook" || address.startsWith("."))) return undefined;
  return caller === "plugin"
    ? `Replace it in the \`${isLibrary ? "libraries" : "urls"}\` option, or leave it to the page with \`false\` there.`
    : `Replace it with ${isLibrary ? "--library" : "--url"}, or leave it to the page with --external.`;
}

/** The cells of one notebook that have the same problem share an entry. */
function entriesOf(problems: Problem[]): string[] {
  const groups = new Map<string, Problem[]>();
  for (const problem of problems) {
    const key = JSON.stringify({ ...problem, cell: undefined });
    groups.set(key, [...(groups.get(key) ?? []), problem]);
  }
  return Array.from(groups.values(), (group) => {
    const { notebook, through, lacks, cause, cure, code } = group[0]!;
    const cells = group.flatMap(({ cell }) => cell ?? []).join(", ");
    const where = `${lacks ? `${lacks} in ` : ""}${cells ? `${cells} of ` : ""}${notebook}`;
    const isPlaced = lacks || cells || code !== "unknown-cell";
    return [isPlaced && `For ${where}${through ? `, through ${through}` : ""}:`, cause, cure]
      .filter(Boolean)
      .join(" ");
  });
}

const listed = (entries: string[]): string =>
  entries.map((entry) => `\n  - ${entry.replaceAll("\n", "\n    ")}`).join("");
