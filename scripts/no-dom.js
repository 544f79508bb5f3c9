// Lets the script-tag build be imported where there is no DOM. (For npm's build, Lit has a Node entry.)
export const HTMLElement = globalThis.HTMLElement ?? class {};
