// Files and libraries.

import { autoType, dsvFormat } from "d3-dsv";
import { requireFrom } from "d3-require";

interface TableOptions {
  delimiter?: string;
  array?: boolean;
  typed?: boolean;
}

/** A file beside this script. */
export function FileAttachment(path: string, mimeType?: string): Attachment {
  return new Attachment(path, mimeType);
}

class Attachment {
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
    const response = await fetch(this.href);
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
    const format = dsvFormat(delimiter);
    const [text, convert] = [await this.text(), (typed ? autoType : undefined) as never];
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

/** One object with the members of several modules, which can be added to. */
export function merge(...modules: Record<string, unknown>[]): object {
  const merged: Record<string, unknown> = {};
  for (const module of modules) {
    for (const [key, value] of Object.entries(module)) {
      // A member that is empty now is set later, as `d3.event` is.
      const member = value == null ? { get: () => module[key] } : { value, writable: true, enumerable: true };
      Object.defineProperty(merged, key, { ...member, configurable: true });
    }
  }
  return merged;
}

/** Loads a library that is a classic script, from where the import map says, or else takes its name for its URL. */
export const require = requireFrom((name) => import.meta.resolve(`script:${name}`).replace(/^script:/, ""));
