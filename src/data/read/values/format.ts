/**
 * One way to write a kind of value. It reads from within the whole text, so that no string is made for a cell,
 * and gives a number for any kind: a date's time, or 1 for true.
 */
export interface Format {
  /** Gives undefined for text that does not fit. */
  read(text: string, start: number, end: number): number | undefined;
}

export const isDigit = (code: number): boolean => code >= 48 && code <= 57;

const FULL_WIDTH = /[\u3000\uFF01-\uFF5E\uFFE0-\uFFE6]/g;

/** Reads a whole text, which may have full-width digits and signs. */
export function readWhole(format: Format, text: string): number | undefined {
  // Normalising all of it would make digits of footnote marks.
  const narrow = text.replace(FULL_WIDTH, (character) => character.normalize("NFKC"));
  return format.read(narrow, 0, narrow.length);
}

export const booleans: Format = {
  read(text, start, end) {
    const word = text.slice(start, end).toLowerCase();
    return word === "true" ? 1 : word === "false" ? 0 : undefined;
  },
};
