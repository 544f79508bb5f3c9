import { importChunk } from "../../shared/error.js";
import type { EditHost, SourceEdits } from "./source-edits.js";

/** Changes the cells that are given as source, one change after another. The compiler loads on first use. */
export class SourceCells {
  /** Settles once the source given so far has been compiled and defined. */
  editing: Promise<unknown> | undefined;

  readonly #host: () => EditHost;
  #edits: SourceEdits | undefined;

  /** `host` throws if the notebook was disposed. */
  constructor(host: () => EditHost) {
    this.#host = host;
  }

  edit<T>(change: (edits: SourceEdits) => Promise<T>): Promise<T> {
    const done = Promise.resolve(this.editing).then(async () => {
      const { SourceEdits } = await importChunk("source cells", import("./source-edits.js"));
      const host = this.#host();
      return change((this.#edits ??= new SourceEdits(host)));
    });
    const end = (): unknown => this.editing === editing && (this.editing = undefined);
    const editing: Promise<unknown> = (this.editing = done.then(end, end));
    return done;
  }
}
