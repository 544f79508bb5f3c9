// Git gives a text file CRLF line ends in one checkout and LF in another. To the lock, both are the same file.

import { hashOf } from "./write.js";

// eslint-disable-next-line no-control-regex -- Text has none of these.
const BINARY = /[\0-\x07\x0e-\x19]/;

/** Latin-1 keeps every byte as it is, whatever the encoding. */
function withLineEnds(bytes: Uint8Array, end: string): Uint8Array {
  if (bytes.includes(0)) return bytes;
  const text = Buffer.from(bytes).toString("latin1");
  return BINARY.test(text) ? bytes : Buffer.from(text.replace(/\r?\n/g, end), "latin1");
}

/** The hash to record: that of the file with LF line ends. */
export const portableHashOf = (bytes: Uint8Array): string =>
  hashOf(bytes.includes(13) ? withLineEnds(bytes, "\n") : bytes);

/** Whether a hash is this file's in some other form than that. Lockfiles have had the hash of a file as it was on disk. */
export const hasHash = (bytes: Uint8Array, hash: string): boolean =>
  hashOf(bytes) === hash || hashOf(withLineEnds(bytes, "\r\n")) === hash;
