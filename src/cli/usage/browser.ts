// The arguments of the commands that use a browser. They are those of observable-prerender, and some more.

import { type Command, InvalidArgumentError } from "commander";
import { NOTEBOOK, integer, positive, repeated, withChoice } from "./options.js";

export function renderCommand(program: Command, name: string, description: string, cells: string): Command {
  // `-h` is the height.
  return program
    .command(name)
    .description(description)
    .helpOption("--help")
    .argument("<notebook>", NOTEBOOK)
    .argument("[cells...]", cells);
}

function seconds(text: string): number {
  const [, number, unit] = /^(.+?)(ms|s)?$/.exec(text) ?? [];
  if (!number?.trim() || !(Number(number) >= 0 && Number.isFinite(Number(number))))
    throw new InvalidArgumentError("Give a time in seconds, as in 5, 0.5 or 500ms.");
  return Number(number) / (unit === "ms" ? 1000 : 1);
}

export const withMoment = (command: Command): Command =>
  command.option(
    "--at <seconds>",
    "take each cell so long after it has its value, as in 0 or 500ms (default: when it has stopped changing, or after 30)",
    seconds,
  );

export function withTimeout(command: Command): Command {
  return command
    .option("--browser-wsendpoint <url>", "connect to a running browser, in place of launching one")
    .option(
      "--timeout <seconds>",
      "how long to wait for a cell, as in 5 or 500ms; 0 for no limit (default: 60)",
      seconds,
    );
}

export function withRendering(command: Command): Command {
  command
    .option("-v, --verbose", "print each step")
    .optionsGroup("Inputs:")
    .option(
      "--input <name=value>",
      "override a cell with text, read as an attribute is, or with a file: name=@path (repeatable)",
      repeated(inputOf),
    )
    .option("--redefine <cell:value...>", "override cells with text, or with a number as cell:number:value")
    .option(
      "--redefine-file <cell:type:path...>",
      "override cells with files, of type string, json, ndjson or csv; - for standard input",
    )
    .option("--file-attachments <name:path...>", "replace attachments with files")
    .option("--encoding <name>", "that of the files of inputs, such as shift_jis (default: detected)")
    .option(
      "--lang <language>",
      "that of the month names in those files, such as de (default: English alone)",
    )
    .optionsGroup("The browser:")
    .option("-w, --width <pixels>", "the page's width (default: 1200)", integer(1))
    .option("-h, --height <pixels>", "the page's height (default: 675)", integer(1))
    .option("--scale <factor>", "image pixels for each of the page's (default: 1)", positive)
    .option("--no-headless", "show the browser's window");
  return withChoice(withTimeout(command));
}

function inputOf(text: string): [string, string] {
  const at = text.indexOf("=");
  if (at < 1) throw new InvalidArgumentError("Write it as name=value, or as name=@file.");
  return [text.slice(0, at), text.slice(at + 1)];
}
