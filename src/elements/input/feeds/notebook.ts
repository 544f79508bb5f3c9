import type { CellState } from "../../../core/index.js";
import { NotebookError } from "../../../shared/error.js";
import type { NbNotebook } from "../../notebook/nb-notebook.js";
import { owners } from "../../owner/owner.js";
import type { Emit, FedElement } from "./feed.js";

/** One cell of a notebook, feeding an `<nb-input>`. */
interface Link {
  input: FedElement;
  source: NbNotebook;
  cell: string;
}

const links = new WeakMap<NbNotebook, Set<Link>>();

export function feedFromNotebook(
  input: FedElement,
  source: NbNotebook,
  cell: string,
  emit: Emit,
  signal: AbortSignal,
): void {
  const [link, target] = [{ input, source, cell }, input.notebook!];
  links.set(target, (links.get(target) ?? new Set()).add(link));
  let state: CellState = { status: "pending" };
  let isLooped = false;

  const pass = (): void => {
    const wasLooped = isLooped;
    const loop = state.status === "fulfilled" ? undefined : loopThrough(link);
    isLooped = Boolean(loop);
    // Once, or the failure would chase itself round the loop.
    if (loop) return void (wasLooped || emit(Promise.reject(loop)));
    if (state.status === "fulfilled") emit({ value: state.value });
    else if (state.status === "missing") emit(Promise.reject(missingIn(source, cell)));
    else emit(state.error ? Promise.reject(state.error) : new Promise(() => {}));
  };
  const stop = source.watch(cell, (next) => ((state = next), pass()));
  // A loop shows only once every notebook in it has loaded, and no cell's state changes then.
  document.addEventListener("nb-load", () => state.status === "pending" && pass(), { capture: true, signal });
  signal.addEventListener("abort", () => {
    stop();
    links.get(target)!.delete(link);
  });
}

const missingIn = (source: NbNotebook, cell: string): NotebookError =>
  owners.get(source)!.session.notebook!.unknownCell(cell, `The notebook #${source.id}`);

/** The error for a cell that, by way of other inputs, needs the very input that it feeds. */
function loopThrough(start: Link): NotebookError | undefined {
  const paths = new Map([[start, [start]]]);
  for (const [{ source, cell }, path] of paths) {
    const notebook = owners.get(source)!.session.notebook;
    const needs = [cell, ...(notebook?.callable(cell).parameters ?? [])];
    for (const link of links.get(source) ?? []) {
      if (!needs.includes(link.input.name!)) continue;
      if (link !== start) {
        if (!paths.has(link)) paths.set(link, [...path, link]);
        continue;
      }
      const steps = path.map(
        ({ input, source, cell }) => `"${input.name}" comes from "${cell}" in #${source.id}`,
      );
      const message = `These inputs form a loop: ${steps.join(", for which ")}, which needs "${start.input.name}". Remove one.`;
      return new NotebookError("bad-input", message, { cell: start.input.name! });
    }
  }
  return undefined;
}
