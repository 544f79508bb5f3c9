// The flags that the rendering commands share.

import { extname } from "node:path";
import { CommanderError } from "commander";
import type { BrowserOptions } from "../prerender/browser.js";
import type { ChoiceFlags, StoreFlags } from "./options.js";
import { EXIT, tell } from "./terminal.js";

export interface BrowserFlags {
  width?: number;
  height?: number;
  scale?: number;
  headless?: boolean;
  browserWsendpoint?: string;
  timeout?: number;
  at?: number;
}

export interface RenderFlags extends ChoiceFlags, StoreFlags, BrowserFlags {
  input?: [string, string][];
  redefine?: string[];
  redefineFile?: string[];
  fileAttachments?: string[];
  encoding?: string;
  lang?: string;
  verbose?: boolean;
}

export function usageError(message: string): Error {
  tell(`error: ${message}`);
  return new CommanderError(EXIT.usage, "nb-embed.usage", message);
}

export function browserOf({
  width,
  height,
  scale,
  headless,
  browserWsendpoint,
}: BrowserFlags): BrowserOptions {
  return { width, height, scale, headless, browserWSEndpoint: browserWsendpoint };
}

/** The format that `--format` and the extension of `--out` agree on. */
export function formatOf<F extends string>(
  flags: { out?: string | true; format?: string | true },
  formats: readonly F[],
  usual: F,
): F {
  const same = (name: string): string => name.toLowerCase().replace(/^jpg$/, "jpeg").replace(/^txt$/, "text");
  const [extension, given] = [
    typeof flags.out === "string" ? extname(flags.out).slice(1) : "",
    typeof flags.format === "string" ? flags.format : "",
  ];
  const isKnown = formats.some((each) => each === same(extension));
  if (given && isKnown && same(given) !== same(extension))
    throw usageError(`--format ${given} does not match the extension of ${String(flags.out)}.`);
  const wanted = given || extension || usual;
  const format = formats.find((each) => each === wanted) ?? formats.find((each) => each === same(wanted));
  if (!format) throw usageError(`"${wanted}" is not a format here. Use one of ${formats.join(", ")}.`);
  return format;
}
