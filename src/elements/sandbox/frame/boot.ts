// The first module in the frame. A frame with no origin can import nothing from a host that sends no CORS headers,
// so all others, ours and the notebook's, are loaded as text by es-module-shims.

import type { Opening } from "../messages.js";
import { OWN, type OwnCode, ownCode } from "./shim-options.js";
import "es-module-shims";

type Start = (port: MessagePort, opening: Opening, ownCode: OwnCode) => void;

export default async function boot(port: MessagePort, opening: Opening): Promise<void> {
  Object.assign(ownCode.modules, opening.code);
  const { importShim } = globalThis as unknown as { importShim: (url: string) => Promise<{ start: Start }> };
  (await importShim(`${OWN}frame.js`)).start(port, opening, ownCode);
}
