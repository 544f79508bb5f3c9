// `pick`

import { spawn } from "node:child_process";
import { importBundler } from "../bundle/peers.js";
import { type Served, failurePage, serve } from "../bundle/site/serve.js";
import { type PickOptions, buildPicker } from "../pick/index.js";
import { type ChoiceFlags, type StoreFlags, choiceOf, openStoreToLook } from "./options.js";
import { print, report, tell, warn } from "./terminal.js";

type Flags = ChoiceFlags &
  StoreFlags &
  Pick<PickOptions, "src" | "script" | "cdn"> & { port: number[]; open: boolean };

export async function runPick(notebook: string, flags: Flags): Promise<void> {
  await importBundler();
  const store = await openStoreToLook(flags);
  const { src, script, cdn } = flags;
  const build = async (watched: Set<string>): Promise<Served> => {
    try {
      const options = { ...choiceOf([], flags), src, script, cdn, flags: forBuild(flags), watched };
      const { files, warnings } = await buildPicker(store, notebook, options);
      warnings.forEach(warn);
      return files;
    } catch (error) {
      report(error);
      return failurePage(error);
    }
  };
  const { url } = await serve(build, flags.port, report);
  print(url);
  tell("Press Ctrl-C to stop.");
  if (flags.open && process.stdout.isTTY) openInBrowser(url);
}

/** The key is left out, since the line is for pasting. */
function forBuild({ root, api, library = [], url = [], external = [] }: Flags): string[] {
  return [
    ...(root ? ["--root", root] : []),
    ...(api ? ["--api", api] : []),
    ...library.flatMap((pair) => ["--library", pair.join("=")]),
    ...url.flatMap((pair) => ["--url", pair.join("=")]),
    ...external.flatMap((name) => ["--external", name]),
  ];
}

function openInBrowser(url: string): void {
  const opener =
    ({ darwin: "open", win32: "explorer" } as Record<string, string>)[process.platform] ?? "xdg-open";
  const advise = (): void => tell("Open that address in a browser.");
  spawn(opener, [url], { stdio: "ignore", detached: true })
    .on("error", advise)
    // Explorer exits with 1 even when it has opened the page.
    .on("exit", (code) => code && opener !== "explorer" && advise())
    .unref();
}
