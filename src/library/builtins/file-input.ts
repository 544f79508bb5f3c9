import { AbstractFile } from "../attachments/file.js";
import type { Library } from "../library.js";

/** Makes `Inputs.file` give attachments, with `.csv()` and the rest, as it does on Observable. */
export function withFileInput(inputs: { fileOf?(base: unknown): unknown }, library: Library): object {
  abstract class LocalFile extends AbstractFile {
    constructor(name: string, mimeType?: string) {
      super(library, name, mimeType);
    }
  }
  return inputs.fileOf ? { ...inputs, file: inputs.fileOf(LocalFile) } : inputs;
}
