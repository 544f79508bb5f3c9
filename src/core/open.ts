import { type NotebookSource, loadDefinition } from "../formats/load.js";
import type { Notebook } from "./api.js";
import type { AnyCells, Inputs } from "./cell-types.js";
import { type HostOptions, LiveNotebook } from "./notebook.js";

export interface OpenOptions<Cells = AnyCells> extends HostOptions {
  /** Overrides by exact name, in place before anything computes. `reset` leaves them. */
  inputs?: Inputs<Cells> | undefined;
  /** The base URL that notebook ids are fetched from. Defaults to Observable's API. */
  api?: string | undefined;
  /** Aborting rejects the load with the signal's reason, or disposes the notebook once it has loaded. */
  signal?: AbortSignal | undefined;
}

/** Loads a notebook. No cell runs until it is asked for. */
export async function openNotebook<Cells = AnyCells>(
  source: NotebookSource,
  options: NoInfer<OpenOptions<Cells>> = {},
): Promise<Notebook<Cells>> {
  const { inputs, api, signal } = options;
  signal?.throwIfAborted();
  let abort!: () => void;
  // An import cannot be cancelled, only abandoned.
  const aborted = new Promise<never>((_, reject) => (abort = () => reject(signal?.reason as Error)));
  signal?.addEventListener("abort", abort);
  const definition = await Promise.race([loadDefinition(source, api), aborted]).finally(() => {
    signal?.removeEventListener("abort", abort);
  });
  signal?.throwIfAborted();

  const notebook = new LiveNotebook(definition, options);
  try {
    for (const [name, value] of Object.entries(inputs ?? {})) notebook.override(name, { value });
  } catch (error) {
    notebook.dispose();
    throw error;
  }
  signal?.addEventListener("abort", () => notebook.dispose(), { signal: notebook.disposal });
  return notebook as Notebook<Cells>;
}
