import { type NotebookSource, instantiate, loadDefinition } from "../formats/load.js";
import type { Notebook } from "./api.js";
import type { AnyCells, Inputs } from "./cell-types.js";
import { type HostOptions, LiveNotebook } from "./notebook.js";
import { abortable } from "./timeout.js";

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
  const definition = await abortable(loadDefinition(source, api), signal);
  signal?.throwIfAborted();

  const notebook = await instantiate(definition, (given) => new LiveNotebook(given, options));
  try {
    signal?.throwIfAborted();
    for (const [name, value] of Object.entries(inputs ?? {}))
      notebook.override(name, { value, isJson: true });
  } catch (error) {
    notebook.dispose();
    throw error;
  }
  signal?.addEventListener("abort", () => notebook.dispose(), { signal: notebook.disposal });
  return notebook as Notebook<Cells>;
}
