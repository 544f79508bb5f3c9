// A spreadsheet runs text that starts like a formula, unless an apostrophe stands before it.

const FORMULA = /^'*(?:\s*[=+\-@＝＋－＠]|[\t\r])/;
const NEGATIVE = /^-(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;

const needsGuard = (text: string): boolean => FORMULA.test(text) && !NEGATIVE.test(text);

/** Text that has the apostrophe already gets another, so that `unguard` gives it back. */
export const guard = (text: string): string => (needsGuard(text) ? `'${text}` : text);

export const unguard = (text: string): string =>
  text[0] === "'" && needsGuard(text.slice(1)) ? text.slice(1) : text;
