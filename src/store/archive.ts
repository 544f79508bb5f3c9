// Reads a .tgz into memory. Nothing is unpacked by the names in it, so none can reach the disk.

import { posix } from "node:path";
import { Parser, type ReadEntry } from "tar";
import { messageOf } from "../shared/error.js";
import { StoreError } from "./error.js";
import { MAX_BYTES } from "./http.js";

const MAX_ENTRIES = 100_000;

/** Its files by path, without the one folder that they may all be in. Links are left out. */
export async function unpack(bytes: Uint8Array, label: string): Promise<Map<string, Uint8Array>> {
  const files = new Map<string, Uint8Array>();
  let [size, count] = [0, 0];
  try {
    await new Promise<void>((resolve, reject) => {
      const onReadEntry = (entry: ReadEntry): void => {
        const path = posix.normalize(entry.path.replaceAll("\\", "/"));
        if (/^(?:\.\.(?:\/|$)|\/|[a-z]:)/i.test(path))
          return parser.abort(new Error(`its entry "${entry.path}" lies outside it`));
        if ((size += entry.size) > MAX_BYTES || ++count > MAX_ENTRIES)
          return parser.abort(
            new Error(`it unpacks to over the limit of ${MAX_BYTES / 1e6} MB or ${MAX_ENTRIES} files`),
          );
        const chunks: Buffer[] = [];
        if (/File$/.test(entry.type)) entry.on("end", () => files.set(path, Buffer.concat(chunks)));
        entry.on("data", (chunk) => chunks.push(chunk));
      };
      const parser: Parser = new Parser({ strict: true, onReadEntry }).on("error", reject).on("end", resolve);
      parser.end(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
    });
  } catch (cause) {
    throw new StoreError(
      "format",
      `The archive ${label} cannot be read: ${messageOf(cause)}`,
      "Download it again",
      { cause },
    );
  }
  // macOS adds one of these beside each file and folder.
  const paths = [...files.keys()].filter((path) => !posix.basename(path).startsWith("._"));
  const top = paths[0]?.replace(/\/.*/s, "/") ?? "";
  const prefix = top.endsWith("/") && paths.every((path) => path.startsWith(top)) ? top : "";
  return new Map(paths.map((path) => [path.slice(prefix.length), files.get(path)!]));
}
