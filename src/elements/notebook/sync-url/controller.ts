import { importChunk } from "../../../shared/error.js";
import { isOn } from "../../base/is-on.js";
import type { NotebookController, Owner } from "../../owner/owner.js";
import type { UrlSync } from "./index.js";

/** `sync-url`. Its code loads beside the notebook, which waits for it, so that a link comes before any cell. */
export function syncUrlController(owner: Owner): NotebookController {
  let sync: UrlSync | undefined;
  let loading: Promise<void> | undefined;
  return {
    hostUpdated() {
      if (sync || loading || !isOn(owner.element.syncUrl)) return sync?.update();
      loading = importChunk("sync-url", import("./index.js")).then(
        ({ UrlSync }) => (sync = new UrlSync(owner)).update(),
        owner.reportError,
      );
      owner.session.waitFor(loading);
    },
  };
}
