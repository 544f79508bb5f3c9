import { NotebookError } from "../../shared/error.js";
import { AbstractFile, BlobFile, UrlFile } from "./file.js";
import type { Library } from "../library.js";

type Address = string | URL | PromiseLike<string>;

/** How a compiled notebook lists its attachments: by a function of the name, or (hosted imports) in an array. */
export type Attachments =
  | ((name: string) => Address | { url: Address; mimeType?: string } | null | undefined)
  | { name: string; href: Address; mimeType?: string }[];

/** The `FileAttachment` of one notebook. `base` is what the array form's addresses are relative to. */
export function createFileAttachment(library: Library, attachments: Attachments = [], base?: string): object {
  function listed(name: string): { url?: Address | undefined; mimeType?: string | undefined } {
    if (Array.isArray(attachments)) {
      const { href, mimeType } = attachments.find((file) => file.name === name) ?? {};
      return { url: typeof href === "string" && base ? new URL(href, base) : href, mimeType };
    }
    const file = attachments(name) ?? undefined;
    return typeof file === "object" && "url" in file ? file : { url: file };
  }

  function FileAttachment(key: unknown): AbstractFile {
    const name = String(key);
    const { files = {} } = library.options;
    const { url, mimeType } = listed(name);
    const file = Object.hasOwn(files, name) ? (files[name] ?? url) : url;
    if (file instanceof Blob) return new BlobFile(library, name, mimeType ?? file.type, () => file);
    if (file) return new UrlFile(library, name, mimeType, file);
    throw new NotebookError("load", `The notebook has no attachment "${name}". Supply it through \`files\`.`);
  }

  // For `file instanceof FileAttachment`.
  return Object.assign(FileAttachment, { prototype: AbstractFile.prototype });
}
