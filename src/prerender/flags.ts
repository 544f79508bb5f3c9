/** For every Chromium that we launch. */
export function chromiumFlags(headless: boolean): string[] {
  return [
    // The address bar is a page too, which each window would start a process for.
    ...(headless ? ["--disable-features=PreloadTopChromeWebUI,WebUIOmniboxPopup,WebUIOmniboxAimPopup"] : []),
    // Chromium's sandbox does not start as root.
    ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
  ];
}
