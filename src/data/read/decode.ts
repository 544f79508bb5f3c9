import { importChunk } from "../../shared/error.js";
import { Pace } from "./pace.js";
import { type Reading, checkSize, unreadable } from "./problem.js";

const BYTES_PER_STEP = 2 ** 20;

/** The text of a notebook's source, which is UTF-8, UTF-16 or from an old Western editor. */
export function decode(bytes: Uint8Array, reading: Reading): string {
  checkIsText(bytes, reading);
  const known = markedEncoding(bytes) ?? "utf-8";
  try {
    return new TextDecoder(known, { fatal: true }).decode(bytes);
  } catch {
    const isKnown = markedEncoding(bytes) || isFlawedUtf8(bytes);
    const encoding = isKnown ? known : "windows-1252";
    reading.warn(
      isKnown
        ? flawWarning(reading, known)
        : `${reading.subject} is not UTF-8, so it is read as Windows-1252. If its letters look wrong, save it as UTF-8.`,
    );
    // Streamed, since some versions of Node otherwise take Windows-1252 for Latin-1.
    return new TextDecoder(encoding).decode(bytes, { stream: true });
  }
}

/** The text of a data file, in the encoding that it marks, that was given, that its server `declared`, or the likeliest. */
export async function decodeFile(bytes: Uint8Array, reading: Reading, declared?: string): Promise<string> {
  checkIsText(bytes, reading);
  const pace = new Pace(reading.signal);
  const decodeAs = async (encoding: string, fatal = false): Promise<string> => {
    const [decoder, pieces] = [new TextDecoder(encoding, { fatal }), [] as string[]];
    await pace.through(bytes.length, BYTES_PER_STEP, (from, to) => {
      pieces.push(decoder.decode(bytes.subarray(from, to), { stream: true }));
    });
    return [...pieces, decoder.decode()].join("");
  };
  const tryAs = (encoding: string): Promise<string | undefined> =>
    decodeAs(encoding, true).catch(() => void reading.signal?.throwIfAborted());

  const given = givenEncoding(reading);
  const known = markedEncoding(bytes) ?? given;
  // Servers declare UTF-8 or Latin-1 for any file, so the bytes have the first word.
  const isDeclared = !known && declared && !/utf-?8|8859-1$/i.test(declared);
  const text = (await tryAs(known ?? "utf-8")) ?? (isDeclared ? await tryAs(declared) : undefined);
  if (text !== undefined) return text;
  if (known || isFlawedUtf8(bytes)) {
    reading.warn(flawWarning(reading, known ?? "utf-8"));
    return decodeAs(known ?? "utf-8");
  }
  const { guessEncoding } = await importChunk("files that are not UTF-8", import("./code-pages.js"));
  const guess = guessEncoding(bytes, reading.lang);
  reading.warn(
    `${reading.subject} is not UTF-8, so it is read as ${guess}. If its letters look wrong, set its encoding or save it as UTF-8.`,
  );
  return decodeAs(guess);
}

function checkIsText(bytes: Uint8Array, reading: Reading): void {
  checkSize(reading, bytes.length);
  if (bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3) {
    throw unreadable(reading, "it is a spreadsheet or a zip archive. Save it as CSV");
  }
  const start = new TextDecoder(markedEncoding(bytes) ?? givenEncoding(reading)).decode(
    bytes.subarray(0, 1000),
    {
      stream: true,
    },
  );
  if (start.includes("\0")) throw unreadable(reading, "it is not text. Save it as plain text, in UTF-8");
}

function givenEncoding(reading: Reading): string | undefined {
  const label = reading.encoding?.trim();
  if (!label) return undefined;
  // What Python, R and Windows call some of them.
  const standard = label
    .replace(/^(?:cp|ms|windows)-?932$|^shift ?jis$/i, "shift_jis")
    .replace(/^(?:cp|ms|windows)-?936$/i, "gbk")
    .replace(/^(?:cp|ms)-?949$/i, "euc-kr")
    .replace(/^(?:cp|ms|windows)-?950$/i, "big5")
    .replace(/^latin-/i, "latin")
    .replace(/-(?:sig|bom)$/i, "");
  try {
    return new TextDecoder(standard).encoding;
  } catch (cause) {
    throw unreadable(
      reading,
      `there is no encoding "${label}". Use one such as utf-8, windows-1251 or shift_jis`,
      cause,
    );
  }
}

/** A file with more good characters than bad bytes is UTF-8 with a flaw, and another encoding would garble it all. */
function isFlawedUtf8(bytes: Uint8Array): boolean {
  const text = new TextDecoder().decode(bytes.subarray(0, 2e5));
  // Chinese and Korean bytes are often valid by chance, but then as letters of any script, among bad ones.
  const words = text.match(/[^\0-\x7F]+/g) ?? [];
  const flawed = words.filter((word) => word.includes("\uFFFD")).length;
  return words.length > 2 * flawed;
}

const flawWarning = ({ subject }: Reading, encoding: string): string =>
  `${subject} has bytes that are not ${encoding.toUpperCase()}. Each is read as "\uFFFD".`;

/** By the byte-order mark, or without one by where the zero bytes of the first characters fall. */
function markedEncoding([a, b, c, d]: Uint8Array): string | undefined {
  if (a === 0xef && b === 0xbb && c === 0xbf) return "utf-8";
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return "utf-16be";
  return undefined;
}
