import type { CSSResultGroup } from "@lit/reactive-element";
import { type NotebookError, importChunk } from "../../shared/error.js";
import { loadInspector } from "../cell/inspector.js";
import { NbErrorEvent } from "../events.js";
import { OwnedElement } from "../owner/owned-element.js";
import { hostStyles } from "../styles/defaults.js";
import type { GraphView } from "./index.js";

/**
 * Draws a notebook's cells and what each needs, with their states as they change. Only the chosen cell runs on its
 * account.
 *
 * @tagname nb-graph
 * @fires {NbErrorEvent} nb-error - Its code could not be loaded.
 * @csspart legend - The bar with the legend and the search field.
 * @csspart picture - The box in which the drawing scrolls.
 * @csspart details - The chosen cell's source and value.
 * @cssprop [--nb-graph-height=30rem] - The most that the picture takes before it scrolls.
 */
export class NbGraph extends OwnedElement {
  static override properties = { selected: { reflect: true } };

  static override styles: CSSResultGroup = hostStyles;

  /** The chosen cell: its name or, for an anonymous one, `#` and its index. It follows a person's choice. */
  declare selected: string | null | undefined;

  #view: Promise<GraphView | void> | undefined;

  protected override updated(): void {
    this.#view ??= Promise.all([importChunk("<nb-graph>", import("./index.js")), loadInspector()]).then(
      ([{ GraphView }]) => new GraphView(this),
      (error: NotebookError) => this.link.send((init) => new NbErrorEvent(error, init)),
    );
    void this.#view.then((view) => view?.update());
  }
}
