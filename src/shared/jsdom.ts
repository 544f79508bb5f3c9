/** jsdom, in which apps are tested, loads no script, stylesheet or image, and sends no event to say so. */
export const isJsdom = (): boolean =>
  /\bjsdom\//.test(globalThis.document?.defaultView?.navigator.userAgent ?? "");
