import { NotebookError, type NotebookErrorCode, messageOf } from "../shared/error.js";

/** Every failure of `nb-embed/prerender`. It is a `NotebookError`, with the `data` that observable-prerender's has. */
export class ObservablePrerenderError extends NotebookError {
  readonly data: { cell?: string | undefined; error?: unknown };

  constructor(
    message: string,
    data: ObservablePrerenderError["data"] = {},
    code: NotebookErrorCode = "cell",
  ) {
    super(code, message, { cell: data.cell, cause: data.error });
    Object.defineProperty(this, "name", { value: "ObservablePrerenderError" });
    this.data = data;
  }

  /** The base class takes any error of its kind, from any copy of nb-embed. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return value instanceof NotebookError && (value.name as string) === "ObservablePrerenderError";
  }
}

/** The page, or the whole browser, has gone. */
export class Crash extends ObservablePrerenderError {
  readonly isCrash = true;
}

export const isCrash = (error: unknown): boolean => Boolean((error as Partial<Crash> | undefined)?.isCrash);

export function asPrerenderError(error: unknown): ObservablePrerenderError {
  if (error instanceof ObservablePrerenderError) return error;
  const { code, cell } = error instanceof NotebookError ? error : { code: undefined, cell: undefined };
  return new ObservablePrerenderError(
    code ? (error as Error).message : `${messageOf(error)}.`,
    { cell, error },
    code,
  );
}
