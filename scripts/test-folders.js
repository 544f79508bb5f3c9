/** The folders of test/ that run in Node. The rest run in browsers. */
export const IN_NODE = ["analysis", "bundle", "cli", "eject", "package", "prerender", "store", "vite"];
