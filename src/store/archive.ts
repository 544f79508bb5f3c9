// Reads a .tgz as a page does, with Node's own gzip.

import { gunzipSync } from "node:zlib";
import { MAX_BYTES, tooLarge, unpack as read } from "../formats/archive/unpack.js";
import { messageOf } from "../shared/error.js";
import { StoreError } from "./error.js";

function gunzip(bytes: Uint8Array): Uint8Array {
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_BYTES });
  } catch (error) {
    throw error instanceof RangeError ? tooLarge() : error;
  }
}

/** Its files by path. */
export function unpack(bytes: Uint8Array, label: string): Promise<Map<string, Uint8Array>> {
  return read(bytes, gunzip).catch((cause: unknown) => {
    const problem = `The archive ${label} cannot be read: ${messageOf(cause)}`;
    throw new StoreError("format", problem, "Download it again", { cause });
  });
}
