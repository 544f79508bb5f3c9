// The preview: a blank page with the markup in it, so that nothing of the picker reaches it.

import { isControl } from "../../core/views/control.js";
import type { NbNotebook } from "../../elements/notebook/nb-notebook.js";
import { isButton, isSecret, textOf, textOfControl } from "../../elements/notebook/sync-url/text.js";
import { viewName } from "../../shared/cell-names.js";
import type { ToPicker, ToPreview } from "./messages.js";

const tell = (message: ToPicker): void => parent.postMessage(message, location.origin);

document.body.style.font = "1rem/1.5 system-ui, sans-serif";

addEventListener("message", ({ source, origin, data }: MessageEvent<ToPreview>) => {
  if (source !== parent || origin !== location.origin) return;
  document.documentElement.style.colorScheme = data.isDark ? "dark" : "light";
  if (data.markup === undefined) return;
  // What `sync-url` wrote would win over the attributes.
  history.replaceState(null, "", location.pathname);
  document.body.innerHTML = data.markup;
});

document.addEventListener("nb-view-change", ({ target, name, value }) => {
  const notebook = (target as Element).closest("nb-notebook") as NbNotebook;
  // A sandbox keeps its controls to itself.
  const { value: control } = notebook.peek(viewName(name));
  if (!isControl(control)) return tell({ type: "moved", name, text: textOf(value, value) });
  if (!isButton(control))
    tell({ type: "moved", name, text: isSecret(control) ? undefined : textOfControl(control) });
});

tell({ type: "ready" });
