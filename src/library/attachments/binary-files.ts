// The attachment formats that need a library of their own. Loaded on first use.

import { arrow4, arrow9, arrow11, exceljs, jszip } from "@observablehq/stdlib/src/dependencies.js";
import { Workbook } from "@observablehq/stdlib/src/xlsx.js";
import type { Library } from "../library.js";
import { defaultOf } from "../npm/require.js";

interface Attachment {
  name: string;
  arrayBuffer(): Promise<ArrayBuffer>;
}

/** The class of the attachments in an archive. */
type Entry = new (library: Library, name: string, type: undefined, blob: () => Promise<Blob>) => Attachment;

export interface Arrow {
  Table: { from(bytes: Uint8Array): unknown };
  tableFromIPC?(bytes: Uint8Array): unknown;
  tableFromJSON(rows: unknown[]): unknown;
  tableFromArrays(columns: Record<string, unknown[]>): unknown;
}

interface Excel {
  Workbook: new () => { xlsx: { load(bytes: ArrayBuffer): Promise<unknown> } };
}

interface Zip {
  loadAsync(bytes: ArrayBuffer): Promise<{
    files: Record<string, { dir: boolean; async(type: "blob"): Promise<Blob> }>;
  }>;
}

export async function readArrow({ require }: Library, file: Attachment, version: number): Promise<unknown> {
  const dependency = { 4: arrow4, 9: arrow9, 11: arrow11 }[version];
  if (!dependency) throw new RangeError(`Arrow version ${version} is not supported. Use 4, 9 or 11.`);
  const [arrow, buffer] = await Promise.all([require<Arrow>(dependency.resolve()), file.arrayBuffer()]);
  const bytes = new Uint8Array(buffer);
  return arrow.tableFromIPC ? arrow.tableFromIPC(bytes) : arrow.Table.from(bytes);
}

export async function readWorkbook({ require }: Library, file: Attachment): Promise<object> {
  const [excel, bytes] = await Promise.all([
    require(exceljs.resolve()).then(defaultOf<Excel>),
    file.arrayBuffer(),
  ]);
  return new Workbook(await new excel.Workbook().xlsx.load(bytes));
}

export async function readZip(library: Library, file: Attachment, Entry: Entry): Promise<object> {
  const [zip, bytes] = await Promise.all([
    library.require(jszip.resolve()).then(defaultOf<Zip>),
    file.arrayBuffer(),
  ]);
  const { files } = await zip.loadAsync(bytes);
  const entries = new Map(Object.entries(files).filter(([, entry]) => !entry.dir));

  return new (class ZipArchive {
    filenames = [...entries.keys()];

    file(path: string): Attachment {
      const entry = entries.get(String(path));
      if (!entry) throw new Error(`The archive "${file.name}" has no file "${path}".`);
      return new Entry(library, path, undefined, () => entry.async("blob"));
    }
  })();
}
