// Runs in the page: warnings for the command or the program that drives it.

const unsent = new Set<string>();

/** It goes to Node with the answer to the call that is under way, or else to the next. */
export const warn = (text: string): void => void unsent.add(text);

export function takeWarnings(): string[] {
  const texts = [...unsent];
  unsent.clear();
  return texts;
}
