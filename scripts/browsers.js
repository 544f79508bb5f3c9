// Finds the browsers that tests and benchmarks run in, and keeps them on this machine.

import { accessSync, constants } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";

const onPath = (...names) =>
  names.flatMap((name) => (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)));

const inPrograms = (path) =>
  [process.env.PROGRAMFILES, process.env["PROGRAMFILES(X86)"], process.env.LOCALAPPDATA]
    .filter(Boolean)
    .map((folder) => join(folder, path));

function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

function find(variable, candidates) {
  const chosen = process.env[variable];
  if (chosen && !isExecutable(chosen)) throw new Error(`${variable} is "${chosen}", which is not a program.`);
  return chosen || candidates.find(isExecutable);
}

async function downloadChrome() {
  const { Browser, detectBrowserPlatform, getInstalledBrowsers, install, resolveBuildId } =
    await import("@puppeteer/browsers");
  const [browser, cacheDir] = [Browser.CHROME, join(homedir(), ".cache", "puppeteer")];
  const installed = (await getInstalledBrowsers({ cacheDir })).find((each) => each.browser === browser);
  if (installed) return installed.executablePath;
  try {
    console.log(`No Chrome or Chromium found. Downloading Chrome for Testing into ${cacheDir}.`);
    const buildId = await resolveBuildId(browser, detectBrowserPlatform(), "stable");
    return (await install({ browser, buildId, cacheDir })).executablePath;
  } catch (error) {
    console.error(`The download failed (${error.message}). Install a browser, and run this again:
  Debian          sudo apt-get install chromium
  Ubuntu          sudo snap install chromium
  macOS           brew install --cask google-chrome
  Windows         winget install Google.Chrome
Or set CHROME_PATH to one that you have.`);
    process.exit(1);
  }
}

/** Launch options for Puppeteer. */
export async function chromium() {
  const found = find("CHROME_PATH", [
    ...onPath("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "microsoft-edge"),
    "/usr/bin/chromium",
    "/snap/bin/chromium",
    "/opt/google/chrome/chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    ...inPrograms("Google/Chrome/Application/chrome.exe"),
    ...inPrograms("Microsoft/Edge/Application/msedge.exe"),
  ]);
  return {
    executablePath: found ?? (await downloadChrome()),
    args: [
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
      "--no-proxy-server",
      "--disable-background-networking",
      "--disable-component-update",
      "--js-flags=--expose-gc",
      // Chromium's sandbox does not start as root.
      ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
    ],
  };
}

/** Launch options for Puppeteer. */
export function firefox() {
  const executablePath = find("FIREFOX_PATH", [
    ...onPath("firefox", "firefox-esr"),
    "/Applications/Firefox.app/Contents/MacOS/firefox",
    ...inPrograms("Mozilla Firefox/firefox.exe"),
  ]);
  if (!executablePath) throw new Error("Firefox was not found. Install it, or set FIREFOX_PATH.");
  // Every host name means this machine.
  const extraPrefsFirefox = { "network.dns.forceResolve": "127.0.0.1", "network.proxy.type": 0 };
  return { browser: "firefox", executablePath, args: [], extraPrefsFirefox };
}
