// A document's text, as its readers and its cells need it.

/** Without a byte order mark, and with each line ended by a line feed alone. */
export const withLineFeeds = (text: string): string => text.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");

/** The code of a template literal that has this text and no placeholder. */
export const asTemplate = (text: string): string => `\`${text.replace(/[\\`]|\$(?=\{)/g, "\\$&")}\``;
