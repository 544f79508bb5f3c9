import { NotebookError, type NotebookErrorCode, messageOf, withoutKeys } from "../shared/error.js";

/** A failure to get something. It keeps the problem apart from the advice, for a warning that needs only the first. */
export class StoreError extends NotebookError {
  readonly problem: string;

  constructor(code: NotebookErrorCode, problem: string, advice: string, options?: { cause: unknown }) {
    super(code, `${problem}. ${advice}.`, options);
    this.problem = withoutKeys(problem);
  }
}

export const problemOf = (error: unknown): string =>
  error instanceof StoreError ? error.problem : messageOf(error);
