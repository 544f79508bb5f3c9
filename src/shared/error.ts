import { brand } from "./brand.js";

/**
 * - `load`: a notebook, library or attachment could not be fetched.
 * - `format`: what was fetched is not a notebook.
 * - `unknown-cell`: the notebook has no cell of that name or index.
 * - `bad-input`: an override or option cannot be used.
 * - `cell`: a cell threw, or one that it needs did.
 * - `timeout`: cells were still pending when the time ran out.
 * - `disposed`: the notebook was stopped before it could answer.
 *
 * And in Node only:
 * - `lock`: something differs from the lockfile.
 * - `unresolved`: a strict build would leave something for the page to fetch.
 * - `setup`: a tool that is needed is not installed.
 */
export type NotebookErrorCode =
  | "load"
  | "format"
  | "unknown-cell"
  | "bad-input"
  | "cell"
  | "timeout"
  | "disposed"
  | "lock"
  | "unresolved"
  | "setup";

/** Every failure that nb-embed reports. The message says what happened and what to do next. */
export class NotebookError extends Error {
  override readonly name = "NotebookError";
  readonly code: NotebookErrorCode;
  /** The name of the cell involved, if it has one. */
  readonly cell: string | undefined;

  constructor(code: NotebookErrorCode, message: string, options: { cell?: string; cause?: unknown } = {}) {
    super(withoutKeys(message), options);
    this.code = code;
    this.cell = options.cell;
  }
}

brand(NotebookError, "NotebookError");

/** Messages quote URLs and end up in pages and logs, where an Observable API key must never be. */
export function withoutKeys(message: string): string {
  return message.replace(/(api_key=)[^&\s"]+/g, "$1…");
}

/** The message of anything that can be thrown, without a final full stop. */
export function messageOf(thrown: unknown): string {
  try {
    const { name, message } = Object(thrown) as Partial<Error>;
    const plain = !name || /^(Notebook|Runtime)?Error$/.test(name);
    return (message ? (plain ? message : `${name}: ${message}`) : String(thrown)).replace(/\.$/, "");
  } catch {
    return "an object that has no message";
  }
}

/** One of our own lazy chunks, which a site may have forgotten to copy. */
export function importChunk<T>(what: string, module: Promise<T>): Promise<T> {
  return module.catch((cause: unknown) => {
    const problem = `Could not load the code for ${what} (${messageOf(cause)})`;
    // A browser's error for a file that did not come. Any other is from a build that left the part out.
    const advice = cause instanceof TypeError ? " Put every nb-embed-*.js beside nb-embed.js." : "";
    throw new NotebookError("load", `${problem}.${advice}`, { cause });
  });
}
