import { type Reading, checkSize, unreadable } from "./problem.js";

/** Text from bytes, in the encoding that they mark or that their server `declared`, else the likeliest. */
export function decode(bytes: Uint8Array, reading: Reading, declared?: string): string {
  checkSize(reading, bytes.length);
  if (bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3) {
    throw unreadable(reading, "it is a spreadsheet or a zip archive. Save it as CSV");
  }
  const text = decodeText(bytes, reading, declared);
  if (text.slice(0, 1000).includes("\0"))
    throw unreadable(reading, "it is not text. Save it as CSV or JSON, in UTF-8");
  return text;
}

function decodeText(bytes: Uint8Array, reading: Reading, declared?: string): string {
  const utf16 = utf16Order(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  // Servers declare UTF-8 or Latin-1 for any file, so the bytes have the first word.
  for (const encoding of ["utf-8", ...(declared && !/utf-?8|8859-1$/i.test(declared) ? [declared] : [])]) {
    try {
      return new TextDecoder(encoding, { fatal: true }).decode(bytes);
    } catch {
      // Not that one.
    }
  }
  const lenient = new TextDecoder().decode(bytes);
  // A file with more good characters than bad bytes is UTF-8 with a flaw, and another encoding would garble it all.
  const [bad, good] = [/\uFFFD/g, /[^\0-\x7F\uFFFD]/g].map(
    (pattern) => lenient.slice(0, 1e6).match(pattern)?.length ?? 0,
  );
  if (good! > bad!) {
    reading.warn(`${reading.subject} has bytes that are not UTF-8. Each is read as "\uFFFD".`);
    return lenient;
  }
  reading.warn(
    `${reading.subject} is not UTF-8, so it is read as Windows-1252. If its letters look wrong, save it as UTF-8.`,
  );
  // Streamed, since some versions of Node otherwise take this encoding for Latin-1.
  return new TextDecoder("windows-1252").decode(bytes, { stream: true });
}

/** By the byte-order mark, or without one by where the zero bytes of the first characters fall. */
function utf16Order([a, b, c, d]: Uint8Array): string | undefined {
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return "utf-16be";
  return undefined;
}
