// What to do when a server refuses a notebook's file.

import { NotebookError, messageOf } from "../shared/error.js";

const STATUS_ADVICE: Record<number, string> = {
  401: "It is private. Download it and serve the files yourself",
  403: "Access is refused. If it is private, download it and serve the files yourself",
  404: "Check the address",
  429: "There were too many requests. Try again later, or serve the files yourself",
};

export const adviceFor = (status: number): string => STATUS_ADVICE[status] ?? "Try again later";

/** The error for a notebook's own file, when `download` has failed. */
export function notLoaded(url: string, cause: unknown): NotebookError {
  const { cause: response } = cause as Error;
  const advice =
    response instanceof Response
      ? adviceFor(response.status)
      : "Check that it is served over HTTP, and to this origin (CORS)";
  return new NotebookError("load", `Could not load ${url}: ${messageOf(cause)}. ${advice}.`, { cause });
}
