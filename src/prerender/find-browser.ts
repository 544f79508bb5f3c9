import { accessSync, constants, readdirSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { NotebookError } from "../shared/error.js";

export const onPath = (...names: string[]): string[] =>
  names.flatMap((name) =>
    (process.env.PATH ?? "")
      .split(delimiter)
      .flatMap((folder) => [join(folder, name), join(folder, `${name}.exe`)]),
  );

export const inPrograms = (path: string): string[] =>
  [process.env.PROGRAMFILES, process.env["PROGRAMFILES(X86)"], process.env.LOCALAPPDATA].flatMap((folder) =>
    folder ? join(folder, path) : [],
  );

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** The program that an environment variable names, else the first candidate that is there. */
export function findProgram(variable: string, candidates: string[]): string | undefined {
  const chosen = process.env[variable];
  if (chosen && !isExecutable(chosen))
    throw new NotebookError(
      "setup",
      `${variable} is "${chosen}", which is not a program. Mend it, or unset it.`,
    );
  return chosen || candidates.find(isExecutable);
}

export function findBrowser(): string | undefined {
  return findProgram(process.env.CHROME_PATH ? "CHROME_PATH" : "PUPPETEER_EXECUTABLE_PATH", [
    ...onPath("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "microsoft-edge"),
    "/usr/bin/chromium",
    "/snap/bin/chromium",
    "/opt/google/chrome/chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    ...inPrograms("Google/Chrome/Application/chrome.exe"),
    ...inPrograms("Microsoft/Edge/Application/msedge.exe"),
    ...downloaded(),
  ]);
}

/** Those that Puppeteer has put in its cache, newest first. */
function downloaded(): string[] {
  const folder = join(homedir(), ".cache/puppeteer/chrome");
  const mac = "Google Chrome for Testing.app/Contents/MacOS/Google Chrome for Testing";
  const programs = ["linux64/chrome", "win64/chrome.exe", `mac-arm64/${mac}`, `mac-x64/${mac}`];
  try {
    return readdirSync(folder)
      .sort()
      .reverse()
      .flatMap((build) => programs.map((program) => join(folder, build, `chrome-${program}`)));
  } catch {
    return [];
  }
}
