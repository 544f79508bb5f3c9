// Messages are written with the command's flags. The plugin's users are told of its options instead.

import { NotebookError } from "../../shared/error.js";
import type { Caller } from "../../store/options.js";

const OPTIONS: Record<string, string> = {
  "keep-going": "keepGoing",
  "whole-libraries": "wholeLibraries",
  library: "libraries",
  url: "urls",
};

const FLAG =
  /(?<=^|\s)--(api|cache|effects|frozen|keep-going|library|lock|root|strict|token|url|whole-libraries)(?![\w-]|\.\w)/g;

export function inTermsOf(text: string, caller: Caller = "command"): string {
  return caller === "command"
    ? text
    : text.replace(FLAG, (_, flag: string) => `the \`${OPTIONS[flag] ?? flag}\` option`);
}

/** The same error, for the plugin's users. */
export function withOptionNames<T>(error: T): T {
  if (error instanceof NotebookError) {
    const message = inTermsOf(error.message, "plugin");
    error.stack = error.stack?.replace(error.message, () => message);
    error.message = message;
  }
  return error;
}
