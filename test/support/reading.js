import { readFile } from "../../src/data/read/index.ts";

export const utf8 = (text) => new TextEncoder().encode(text);

/** Reads text or bytes as a file. The options are a `type`, a `mimeType` and those of a reading. */
export async function read(file, name = "data.csv", { type, mimeType = "", ...options } = {}) {
  const warnings = [];
  const reading = { subject: "It", warn: (warning) => warnings.push(warning), ...options };
  const value = await readFile(
    typeof file === "string" ? utf8(file) : file,
    { name, mimeType },
    type,
    reading,
  );
  return { value, warnings };
}

const tables = new Map();

/** A browser only decodes these, so the table is made by decoding every byte and pair. */
export function encode(text, encoding) {
  if (!tables.has(encoding)) {
    const table = new Map();
    const add = (...bytes) => {
      const character = new TextDecoder(encoding).decode(Uint8Array.from(bytes));
      if (!table.has(character)) table.set(character, bytes);
    };
    for (let byte = 0; byte < 256; byte++) add(byte);
    if (/jis|gbk|big5|euc/i.test(encoding))
      for (let lead = /big5/i.test(encoding) ? 0xa1 : 0x81; lead < 0xff; lead++)
        for (let trail = 0x40; trail < 0xff; trail++) add(lead, trail);
    tables.set(encoding, table);
  }
  return Uint8Array.from([...text].flatMap((character) => tables.get(encoding).get(character)));
}
