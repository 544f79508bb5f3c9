import { fileURLToPath } from "node:url";

// @observablehq/stdlib exports only its whole, and we load it in parts. The build, the tests and the demo all
// resolve those parts through this one alias.
export const stdlibAlias = {
  "@observablehq/stdlib/src": fileURLToPath(
    new URL("../node_modules/@observablehq/stdlib/src", import.meta.url),
  ),
};
