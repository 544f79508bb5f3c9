// Stands for the compiler's two entries, and for the sandbox, in the lean build, which is for bundlers that put every lazy part in one file.

import { NotebookError } from "../../shared/error.js";

function refuse(): never {
  const problem = "This app was bundled with the condition nb-embed-lean, so it cannot compile source";
  throw new NotebookError("format", `${problem}. Import what \`nb-embed build --module\` writes.`);
}

export function openSandbox(): never {
  const problem = "This app was bundled with the condition nb-embed-lean, so it has no sandbox";
  throw new NotebookError("load", `${problem}. Bundle it without that, and with code splitting.`);
}

export { refuse as SourceEdits, refuse as chooseEntry, refuse as defineSource, refuse as load };
