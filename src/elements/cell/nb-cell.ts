import { type CSSResultGroup, css } from "@lit/reactive-element";
import type { CellRef, CellStatus } from "../../core/index.js";
import type { Sizing } from "../../library/builtins/width.js";
import { importChunk } from "../../shared/error.js";
import { OwnedElement } from "../owner/owned-element.js";
import { hostStyles } from "../styles/defaults.js";
import { sensorStyles } from "./color-scheme.js";
import type { ExportFormat } from "./figure/downloads.js";
import type { InspectorFactory } from "./inspector.js";
import { ShowingController } from "./showing.js";
import { widthStyles } from "./width.js";

/**
 * Shows one cell of a notebook, and keeps it running while it is in the page. With `input-<name>` attributes,
 * `inputs` or `fit`, it shows a what-if copy of its own.
 *
 * @tagname nb-cell
 * @attr {boolean} hidden - The cell runs, and is not seen.
 * @attr {"missing" | "idle" | "pending" | "fulfilled" | "rejected"} status - Set by the element, as `peek` gives it.
 * @attr {boolean} defer-hydration - While present, the element waits for a framework to hydrate.
 * @slot - A placeholder or prerendered snapshot, seen until the first value.
 * @slot error - Seen on failure, in place of the default message.
 * @fires {NbValueEvent} nb-value - The cell has a new value.
 * @fires {NbErrorEvent} nb-error - The cell failed, or does not exist.
 * @fires {NbViewChangeEvent} nb-view-change - A person changed a view in this cell.
 * @csspart actions - The row with the menu of downloads.
 * @csspart download - The button that opens it.
 * @csspart menu - The open menu.
 * @csspart action - Each of its items.
 * @csspart source - The box around the source.
 * @csspart code - The source itself.
 * @csspart copy - The button that copies it.
 * @cssprop [--nb-radius=4px] - The corners of those buttons and of that box.
 * @cssprop [--nb-source-background] - The background of the source.
 * @cssprop [--nb-comment-color] - The colour of comments in it.
 * @cssprop [--nb-table-height=24rem] - The most that a table takes before it scrolls.
 * @cssprop [--nb-table-font] - The `font` of a table.
 * @cssprop [--nb-gap=0.5rem] - The space above and below the cell.
 * @cssprop [--nb-busy-opacity=0.6] - Its opacity when it has been recomputing for a while.
 * @cssprop [--nb-font] - The font of Observable Inputs and error messages.
 * @cssprop [--nb-code-font] - The font of inspected values.
 * @cssprop [--nb-background=Canvas] - The background of Plot's tips and of table heads.
 * @cssprop [--nb-error-color] - The accent of an error message.
 * @cssprop [--nb-key-color] - The colour of inspected keys.
 * @cssprop [--nb-string-color] - The colour of inspected strings.
 * @cssprop [--nb-number-color] - The colour of inspected numbers and dates.
 * @cssprop [--nb-keyword-color] - The colour of inspected booleans, null and undefined.
 */
export class NbCell extends OwnedElement {
  static override properties = {
    name: { reflect: true },
    index: { type: Number, reflect: true },
    inputs: { noAccessor: true },
    fit: { type: Boolean, reflect: true },
    inspector: { attribute: false },
    as: { reflect: true },
    format: {},
    actions: {},
    alt: { reflect: true },
    showSource: { type: Boolean, attribute: "show-source", reflect: true },
  };

  static override styles: CSSResultGroup = [
    hostStyles,
    sensorStyles,
    widthStyles,
    css`
      :host {
        margin-block: var(--nb-gap, 0.5rem);
      }
      ::slotted(applet) {
        display: block;
      }
      :host([as="text"]:not([hidden])),
      :host([as="text"]) ::slotted(.nb-output) {
        display: inline;
      }
      :host([aria-busy]) ::slotted(.nb-output:not([data-nb-snapshot])) {
        opacity: var(--nb-busy-opacity, 0.6);
        transition: opacity 0.2s 0.3s;
      }
    `,
  ];

  /** The cell to show: `chart`, `viewof year`, an imported name. */
  declare name: string | null | undefined;

  /** The cell's index in `graph()`, for one that has no name. */
  declare index: number | null | undefined;

  /** Makes the observer that draws the cell, in place of Observable's inspector. */
  declare inspector: InspectorFactory | null | undefined;

  /** Show a copy of the cell, with this element's width for its `width`. */
  declare fit: boolean | undefined;

  /** `text` shows the value inline, as text. `table` shows rows as a table. */
  declare as: "text" | "table" | null | undefined;

  /** `Intl` options for `as`; JSON in the attribute. For a table, those under a column's name are for that column. */
  declare format: object | string | null | undefined;

  /** Shows a menu of downloads: the formats that fit, or those listed, as in `png csv:rows`. */
  declare actions: string | boolean | null | undefined;

  /** What a screen reader says of the output. */
  declare alt: string | null | undefined;

  /** Shows the cell's source under its output. */
  declare showSource: boolean | undefined;

  /** @internal */
  readonly showing: ShowingController = new ShowingController(this);

  constructor() {
    super();
    this.addController(this.showing);
    this.addController(this.showing.inputs);
  }

  /** Overrides for this element's own copy, by exact name; JSON in the attribute. */
  get inputs(): Record<string, unknown> {
    return this.showing.inputs.object;
  }

  set inputs(inputs: object | string | null | undefined) {
    this.showing.inputs.setObject(inputs);
  }

  /** The cell's status, as `peek` gives it. */
  get status(): CellStatus {
    return this.showing.peek().status;
  }

  /** The cell's value, while its status is `fulfilled`. */
  get value(): unknown {
    return this.showing.peek().value;
  }

  /**
   * The output as a picture, or the value as data, once the cell has one. `csv:rows` names another cell that holds the
   * data. Rejects with `bad-input` for a format that does not fit.
   */
  async export(format: ExportFormat | `${"csv" | "json"}:${string}`): Promise<Blob> {
    return (await importChunk("export", import("./figure/export.js"))).exportCell(this.showing, format);
  }

  /** @internal */
  get cellRef(): CellRef | undefined {
    // A framework sets the property to the text that its template has.
    return this.name?.trim() || (this.index == null ? undefined : Number(this.index));
  }

  /**
   * Makes the next assignment of `inputs` write this key even if it is equal, for a value changed in place.
   * @internal
   */
  forgetInput(key: string): void {
    this.showing.inputs.forget(key);
  }

  /** @internal */
  setSizing(sizing: Sizing): void {
    this.renderRoot.querySelector("[name=nb-output]")!.className = sizing;
  }

  protected override createRenderRoot(): HTMLElement | DocumentFragment {
    const root = super.createRenderRoot();
    this.showing.addSlots(root);
    return root;
  }
}
