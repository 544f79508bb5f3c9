// Reads a .tgz into memory, in a page or in Node. Nothing is unpacked by the names in it, so none can reach a disk.
// The small readers on npm neither check an archive nor read every kind of long name, and `tar` needs Node.

export const MAX_BYTES = 512e6;
const MAX_ENTRIES = 100_000;
const BLOCK = 512;

export const tooLarge = (): Error =>
  new Error(`it unpacks to over the limit of ${MAX_BYTES / 1e6} MB or ${MAX_ENTRIES} files`);

/** Gives up with `tooLarge` past `MAX_BYTES`. */
export type Gunzip = (bytes: Uint8Array) => Uint8Array | Promise<Uint8Array>;

const decoder = new TextDecoder();

/** Its files by path, without the one folder that they may all be in. Links are left out. An error's message says what is wrong with "it". */
export async function unpack(bytes: Uint8Array, gunzip: Gunzip): Promise<Map<string, Uint8Array>> {
  // A server may have undone the gzip, or added another.
  for (let layers = 0; layers < 2 && bytes[0] === 0x1f && bytes[1] === 0x8b; layers++)
    bytes = await gunzip(bytes);
  const files = filesIn(bytes);
  // macOS adds one of these beside each file and folder.
  const paths = [...files.keys()].filter((path) => !/(?:^|\/)\._[^/]*$/.test(path));
  const top = paths[0]?.replace(/\/.*/s, "/") ?? "";
  const prefix = top.endsWith("/") && paths.every((path) => path.startsWith(top)) ? top : "";
  return new Map(paths.map((path) => [path.slice(prefix.length), files.get(path)!]));
}

function filesIn(tar: Uint8Array): Map<string, Uint8Array> {
  const files = new Map<string, Uint8Array>();
  let longName: string | undefined;
  if (tar.length === 0) throw new Error("it is empty");
  for (let at = 0, count = 0; at < tar.length;) {
    const header = tar.subarray(at, (at += BLOCK));
    if (count > 0 && header.every((byte) => byte === 0)) break;
    if (!isSound(header)) throw new Error(count > 0 ? "it is damaged or cut short" : notAnArchive(header));
    const size = numberAt(header, 124, 12);
    if (!(size <= MAX_BYTES) || ++count > MAX_ENTRIES) throw tooLarge();
    if (at + size > tar.length) throw new Error("it is cut short");
    const [type, body] = [textAt(header, 156, 1), tar.subarray(at, at + size)];
    at += Math.ceil(size / BLOCK) * BLOCK;

    if (type === "L") longName = textAt(body, 0, size);
    else if (type === "x") longName = /(?:^|\n)\d+ path=(.*)\n/.exec(decoder.decode(body))?.[1];
    else if (type !== "K" && type !== "g") {
      const folder = textAt(header, 257, 6) === "ustar" ? textAt(header, 345, 155) : "";
      const path = normalized(longName ?? (folder && `${folder}/`) + textAt(header, 0, 100));
      if (/^[07]?$/.test(type) && !path.endsWith("/")) files.set(path, body);
      longName = undefined;
    }
  }
  return files;
}

function textAt(bytes: Uint8Array, at: number, length: number): string {
  const field = bytes.subarray(at, at + length);
  return decoder.decode(field.includes(0) ? field.subarray(0, field.indexOf(0)) : field);
}

const numberAt = (header: Uint8Array, at: number, length: number): number =>
  Number(`0o0${textAt(header, at, length).trim()}`);

/** Its checksum counts its own field as spaces. */
const isSound = (header: Uint8Array): boolean =>
  header.length === BLOCK &&
  header.reduce((sum, byte, i) => sum + (i >= 148 && i < 156 ? 32 : byte), 0) === numberAt(header, 148, 8);

function notAnArchive(start: Uint8Array): string {
  const text = decoder.decode(start);
  if (/^\s*</.test(text)) return "it is an HTML page, and no archive";
  return text.startsWith("PK") ? "it is a zip file, and no .tgz" : "it is no tar archive";
}

function normalized(name: string): string {
  const parts: string[] = [];
  let isOutside = /^(?:[/\\]|[a-z]:)/i.test(name);
  for (const part of name.split(/[/\\]+/)) {
    if (part === "..") isOutside ||= parts.pop() === undefined;
    else if (part !== ".") parts.push(part);
  }
  if (isOutside) throw new Error(`its entry "${name}" lies outside it`);
  return parts.join("/");
}
