import type { Definition } from "../../formats/definition.js";
import { NotebookError, messageOf } from "../../shared/error.js";
import type { Cells } from "../cells/cells.js";
import type { Engine } from "../runtime/engine.js";
import { isLoader } from "../runtime/imports.js";
import {
  type Variable,
  inputsOf,
  isImplicit,
  nameOf,
  sourceInfoOf,
  siblingOf,
} from "../runtime/internals.js";
import { originOf, upstreamOf } from "../runtime/walk.js";

/** What `diagnose` has found out, by the error. */
const advices = new WeakMap<object, string>();

/** In the words of Chrome, Safari, Node and Firefox. */
const isFailedFetch = (error: unknown): boolean =>
  /^TypeError: (?:(?:Failed to fetch|Load failed|fetch failed)(?:$| \()|NetworkError)/.test(messageOf(error));

/** Looks into a failure of which the browser says too little, and settles when `explainFailure` can say more. */
export function diagnose(
  definition: Definition,
  engine: Engine,
  variable: Variable,
  cause: unknown,
): Promise<unknown> | false {
  const at = performance.now();
  return (
    (isLoader(variable) || isFailedFetch(cause)) &&
    import("./diagnose.js")
      .then(({ adviceFor }) => advices.set(cause as object, adviceFor(definition, engine, variable, at)))
      .catch(() => {})
  );
}

/** The error for a cell that failed because `origin`, itself or a variable upstream, threw `cause`. */
export function explainFailure(
  cells: Cells,
  variable: Variable,
  origin: Variable,
  cause: unknown,
): NotebookError {
  const ref = cells.labelOf(variable) ?? nameOf(variable);
  const cell = typeof ref === "string" ? ref : undefined;
  const subject = cell ? `Cell "${cell}"` : `The cell at index ${ref}`;
  const culprit = knownAs(origin);
  const reason = messageOf(cause);
  const advice =
    advices.get(cause as object) ??
    ([cause, (cause as Error | undefined)?.cause].some(isFailedFetch) ? " CORS may be the cause." : "");

  if (isLoader(origin)) {
    const problem = `${subject} needs an imported notebook that could not be loaded (${reason})`;
    return new NotebookError("load", `${problem}.${advice}`, { cell, cause });
  }
  // What we throw inside a cell names its own cause and cure, such as the library that is missing.
  const ours = cause instanceof NotebookError;
  const code = ours && (cause.code === "load" || cause.code === "bad-input") ? cause.code : "cell";
  const source = originOf(variable);
  const isOwnCell = sourceInfoOf(origin) && sourceInfoOf(origin)!.cell === sourceInfoOf(source)?.cell;
  const isOwn = origin === variable || isOwnCell || (culprit === cell && origin === source);
  const because = isOwn || (ours && isImplicit(origin)) ? "" : ` because "${culprit}" did`;
  // A cell that the page defines may ask for one that a build took out.
  const isPruned = ours && cause.code === "unknown-cell" && cause.cell && cells.isPruned(cause.cell);
  const detail = ours
    ? (isPruned ? cells.missing(cause.cell) : cause).message
    : (graphProblem(origin, reason) ?? `${reason}.`);
  return new NotebookError(code, `${subject} failed${because}: ${detail}${advice}`, { cell, cause });
}

/** The statements of a source cell go by the first name that they declare. */
const knownAs = (variable: Variable): string | null =>
  (sourceInfoOf(variable)?.unlisted && sourceInfoOf(variable)!.cell.label) || nameOf(variable);

/** The runtime's two complaints about the graph, with what it leaves out. */
function graphProblem(origin: Variable, reason: string): string | undefined {
  const name = knownAs(origin);
  if (name && reason === `${name} is defined more than once`) {
    return `"${name}" is defined more than once. Rename or remove all but one.`;
  }
  if (reason !== "circular definition") return undefined;
  const through = inputsOf(origin).find((input) => upstreamOf(input).has(origin));
  const loop =
    through && through !== siblingOf(origin, name ?? "")
      ? `"${knownAs(through)}", which needs "${name}"`
      : "itself";
  return `circular definition: "${name}" needs ${loop}. Break the loop.`;
}
