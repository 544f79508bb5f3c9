// Files.

import { withTypes } from "./types.js";

interface TableOptions {
  delimiter?: string;
  array?: boolean;
  typed?: boolean;
}

/** A file beside this script. */
export function FileAttachment(path: string, mimeType?: string): Attachment {
  return new Attachment(path, mimeType);
}

export class Attachment {
  name: string;
  mimeType: string | undefined;
  href: string;

  constructor(path: string, mimeType?: string) {
    this.name = path.split("/").at(-1)!;
    this.mimeType = mimeType;
    this.href = /^https?:/.test(path)
      ? path
      : new URL(path.replace(/[^/]+/g, encodeURIComponent), import.meta.url).href;
  }

  async #fetch(): Promise<Response> {
    const response = await fetch(this.href).catch((cause: Error) => {
      throw new Error(`Could not load ${this.name}: ${cause.message}`, { cause });
    });
    if (!response.ok) throw new Error(`Could not load ${this.name}: ${response.status}`);
    return response;
  }

  async url(): Promise<string> {
    return this.href;
  }

  async text(): Promise<string> {
    return (await this.#fetch()).text();
  }

  async json(): Promise<unknown> {
    return (await this.#fetch()).json();
  }

  async blob(): Promise<Blob> {
    return (await this.#fetch()).blob();
  }

  async arrayBuffer(): Promise<ArrayBuffer> {
    return (await this.#fetch()).arrayBuffer();
  }

  async stream(): Promise<ReadableStream | null> {
    return (await this.#fetch()).body;
  }

  async dsv({ delimiter = ",", array, typed }: TableOptions = {}): Promise<unknown> {
    const [text, { autoType, dsvFormat }] = await Promise.all([this.text(), import("d3-dsv")]);
    const [format, convert] = [dsvFormat(delimiter), (typed ? autoType : undefined) as never];
    return array ? format.parseRows(text, convert) : format.parse(text, convert);
  }

  csv(options?: TableOptions): Promise<unknown> {
    return this.dsv({ ...options, delimiter: "," });
  }

  tsv(options?: TableOptions): Promise<unknown> {
    return this.dsv({ ...options, delimiter: "\t" });
  }

  async xml(type: DOMParserSupportedType = "application/xml"): Promise<Document> {
    return new DOMParser().parseFromString(await this.text(), type);
  }

  html(): Promise<Document> {
    return this.xml("text/html");
  }

  async image(properties?: object): Promise<HTMLImageElement> {
    const image = Object.assign(
      new Image(),
      { crossOrigin: this.href.startsWith(location.origin) ? null : "" },
      properties,
    );
    image.src = this.href;
    await image.decode();
    return image;
  }
}

/** Gives each column of a table the one type that most of its values have. */
export async function typedByColumn(table: Promise<Record<string, unknown>[]>): Promise<object[]> {
  return withTypes(await table);
}
