import { ancestors } from "../base/ancestors.js";
import { NbLoadEvent, NbViewChangeEvent } from "../events.js";
import type { NotebookController, Owned, Owner } from "../owner/owner.js";
import { styleContent, whenStyled } from "../styles/defaults.js";

/** Tells the page how the load is going: by attributes, by events and, for a failure, in the element. */
export function statusController({ element, session, problems }: Owner): NotebookController {
  const statusChanging = (): void => {
    element.setAttribute("status", session.status);
    element.ariaBusy = session.status === "loading" ? "true" : null;
    if (session.notebook) return;
    styleContent(element);
    problems.clear();
  };
  return {
    statusChanging,
    hostConnected: () => element.hasUpdated || statusChanging(),
    prepare: () => whenStyled,
    // A stylesheet may come after the notebook has started.
    catchUp: () => whenStyled && session.notebook?.waitFor(whenStyled),
    loaded() {
      if (session.error) problems.report(session.error, (send) => send());
      else element.dispatchEvent(new NbLoadEvent());
    },
  };
}

/** Sends `nb-view-change` from the cell that shows the control, else from the notebook. */
export function announceView(
  { element, owned }: Owner,
  name: string,
  value: unknown,
  control: EventTarget,
): void {
  const create = (init?: EventInit): Event => new NbViewChangeEvent(name, value, init);
  const cell = control instanceof Node && [...ancestors(control)].find((node) => owned.has(node as Owned));
  if (cell) (cell as Owned).link.send(create);
  else element.dispatchEvent(create());
}
