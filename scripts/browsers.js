// Finds the browsers that tests and benchmarks run in, and keeps them on this machine. Needs dist/.

import { homedir } from "node:os";
import { join } from "node:path";
import { findBrowser, findProgram, inPrograms, onPath } from "../dist/esm/prerender/find-browser.js";
import { chromiumFlags } from "../dist/esm/prerender/flags.js";
import { fitsNpmChromium, npmChromium } from "./npm-chromium.js";

async function downloadChrome() {
  const { Browser, detectBrowserPlatform, install, resolveBuildId } = await import("@puppeteer/browsers");
  const [browser, cacheDir] = [Browser.CHROME, join(homedir(), ".cache", "puppeteer")];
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
  return {
    executablePath: findBrowser() ?? (await (fitsNpmChromium ? npmChromium() : downloadChrome())),
    args: [
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
      "--no-proxy-server",
      "--disable-background-networking",
      "--disable-component-update",
      "--js-flags=--expose-gc",
      ...chromiumFlags(true),
    ],
  };
}

/** Launch options for Puppeteer. */
export function firefox() {
  const executablePath = findProgram("FIREFOX_PATH", [
    ...onPath("firefox", "firefox-esr"),
    "/Applications/Firefox.app/Contents/MacOS/firefox",
    ...inPrograms("Mozilla Firefox/firefox.exe"),
  ]);
  if (!executablePath) throw new Error("Firefox was not found. Install it, or set FIREFOX_PATH.");
  // Every host name means this machine.
  const extraPrefsFirefox = { "network.dns.forceResolve": "127.0.0.1", "network.proxy.type": 0 };
  return { browser: "firefox", executablePath, args: [], extraPrefsFirefox };
}
