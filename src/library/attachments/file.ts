import { brand } from "../../shared/brand.js";
import { absolute } from "../../shared/url.js";
import { BUNDLER_ADVICE, type Download, download, fetchOk, loadError } from "../download.js";
import { type DsvOptions, parseDsv } from "./dsv.js";
import { isJsdom } from "../../shared/jsdom.js";
import type { Library } from "../library.js";

/** What `FileAttachment(name)` returns: Observable's interface, loading through our options. */
export abstract class AbstractFile {
  declare readonly name: string;
  declare readonly mimeType: string | undefined;
  readonly #library: Library;

  constructor(library: Library, name: string, mimeType?: string) {
    this.#library = library;
    Object.assign(this, { name }, mimeType && { mimeType });
  }

  /** The name that the inspector shows. */
  get [Symbol.toStringTag](): string {
    return "FileAttachment";
  }

  abstract url(): Promise<string>;

  protected async read(): Promise<Download> {
    return this.#load(async (url) => {
      const file = await download(url, this.#library.signal);
      // Many servers answer for a missing file with their home page and a status of 200.
      const isPage =
        file.type.startsWith("text/html") && !/html?$/i.test(this.name) && this.mimeType !== "text/html";
      if (isPage && /^\s*<(?:!doctype )?html/i.test(decode(file.bytes.slice(0, 200)))) {
        throw new Error("the server sent an HTML page instead");
      }
      return file;
    });
  }

  async #load<T>(load: (url: string) => Promise<T>): Promise<T> {
    const url = absolute(await this.url());
    return load(url).catch((error: unknown) => {
      const failure = loadError(`the attachment "${this.name}"`, url, error, "`files`");
      if (this.#library.options.isImported) failure.message += ` ${BUNDLER_ADVICE}.`;
      throw failure;
    });
  }

  async blob(): Promise<Blob> {
    const { bytes, type } = await this.read();
    return new Blob([bytes], { type });
  }

  async arrayBuffer(): Promise<ArrayBuffer> {
    return (await this.read()).bytes.slice(0);
  }

  async text(): Promise<string> {
    return decode((await this.read()).bytes);
  }

  async json(): Promise<unknown> {
    return JSON.parse(await this.text());
  }

  stream(): Promise<ReadableStream | null> {
    return this.#load(async (url) => (await fetchOk(url, this.#library.signal)).body);
  }

  async csv(options?: DsvOptions): Promise<object[]> {
    return parseDsv(await this.text(), ",", options);
  }

  async tsv(options?: DsvOptions): Promise<object[]> {
    return parseDsv(await this.text(), "\t", options);
  }

  async xml(mimeType: DOMParserSupportedType = "application/xml"): Promise<Document> {
    return new DOMParser().parseFromString(await this.text(), mimeType);
  }

  html(): Promise<Document> {
    return this.xml("text/html");
  }

  image(properties?: Partial<HTMLImageElement>): Promise<HTMLImageElement> {
    return this.#load((url) => {
      const image = new Image();
      if (new URL(url).origin !== location.origin) image.crossOrigin = "anonymous";
      return new Promise((resolve, reject) => {
        const onerror = (): void => reject(new Error("it is missing, or no image"));
        Object.assign(image, properties, { onload: () => resolve(image), onerror, src: url });
        if (isJsdom()) resolve(image);
      });
    });
  }

  async arrow({ version = 4 } = {}): Promise<unknown> {
    return (await import("./binary-files.js")).readArrow(this.#library, this, version);
  }

  async xlsx(): Promise<unknown> {
    return (await import("./binary-files.js")).readWorkbook(this.#library, this);
  }

  async zip(): Promise<unknown> {
    return (await import("./binary-files.js")).readZip(this.#library, this, BlobFile);
  }

  async sqlite(): Promise<unknown> {
    return (await import("../builtins/sqlite.js")).sqliteClient(this.#library).open(this.arrayBuffer());
  }
}

brand(AbstractFile, "FileAttachment");

function decode(bytes: ArrayBuffer): string {
  return new TextDecoder().decode(bytes);
}

export class UrlFile extends AbstractFile {
  readonly #url: string | URL | PromiseLike<string>;
  readonly #base: string | undefined;

  constructor(
    library: Library,
    name: string,
    mimeType: string | undefined,
    url: string | URL | PromiseLike<string>,
  ) {
    super(library, name, mimeType);
    this.#url = url;
    this.#base = library.options.base;
  }

  async url(): Promise<string> {
    const url = String(await this.#url);
    return this.#base ? absolute(url, this.#base) : url;
  }
}

/** A file that is in memory, so reading it makes no request for a content security policy to refuse. */
export class BlobFile extends AbstractFile {
  readonly #blob: () => Blob | Promise<Blob>;
  readonly #signal: AbortSignal;
  #url: Promise<string> | undefined;

  constructor(
    library: Library,
    name: string,
    mimeType: string | undefined,
    blob: () => Blob | Promise<Blob>,
  ) {
    super(library, name, mimeType);
    this.#blob = blob;
    this.#signal = library.signal;
  }

  url(): Promise<string> {
    return (this.#url ??= this.blob().then((blob) => {
      const url = URL.createObjectURL(blob);
      this.#signal.addEventListener("abort", () => URL.revokeObjectURL(url));
      return url;
    }));
  }

  override async blob(): Promise<Blob> {
    return this.#blob();
  }

  override async stream(): Promise<ReadableStream> {
    return (await this.blob()).stream();
  }

  protected override async read(): Promise<Download> {
    const blob = await this.blob();
    return { bytes: await blob.arrayBuffer(), type: blob.type };
  }
}
