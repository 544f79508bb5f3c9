// Loaded only for JSON that has failed to parse.

import { printParseErrorCode, visit } from "jsonc-parser";

export function firstMistake(text: string): { offset: number; kind?: string } | undefined {
  let first: { offset: number; kind: string } | undefined;
  const onError = (code: Parameters<typeof printParseErrorCode>[0], offset: number): void => {
    first ??= {
      offset,
      kind: printParseErrorCode(code)
        .replace(/\B[A-Z]/g, " $&")
        .toLowerCase(),
    };
  };
  visit(text, { onError }, { disallowComments: true });
  return first;
}
