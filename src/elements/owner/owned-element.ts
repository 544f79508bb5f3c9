import type { PropertyDeclarations, ReactiveElement } from "@lit/reactive-element";
import { DeferrableElement } from "../base/deferrable.js";
import type { NbNotebook } from "../notebook/nb-notebook.js";
import { slipsOfOwned } from "../slips/controller.js";
import { FindingController } from "./finding.js";
import type { Owner } from "./owner.js";

/** An element that belongs to the `<nb-notebook>` around it, or to the one that `for` names. */
export abstract class OwnedElement extends DeferrableElement {
  static override properties: PropertyDeclarations = {
    htmlFor: { attribute: "for", reflect: true },
    notebook: { attribute: false, noAccessor: true },
  };

  /**
   * The id of the notebook, when this element is not inside it. Either may arrive first.
   * @attr for
   */
  declare htmlFor: string | null | undefined;

  /**
   * Whether it comes from HTML. One that a script creates has no attributes yet.
   * @internal
   */
  readonly isParsed = this.hasAttributes();

  /** @internal */
  readonly link: FindingController = new FindingController(
    this,
    () => this.performUpdate(),
    (previous) => this.ownerChanged?.(previous),
  );

  constructor() {
    super();
    this.addController(this.link);
    this.addController(slipsOfOwned(this));
  }

  /** The `<nb-notebook>` that this element belongs to. Set it to choose one that has no id. */
  get notebook(): NbNotebook | null {
    return (this.owner?.element ?? this.link.given ?? null) as NbNotebook | null;
  }

  set notebook(notebook: NbNotebook | null | undefined) {
    this.link.given = notebook;
    this.requestUpdate();
  }

  /** @internal */
  get owner(): Owner | undefined {
    // The base constructor asks for an update before our fields exist.
    return this.link?.owner;
  }

  /** @internal */
  override requestUpdate(...args: Parameters<ReactiveElement["requestUpdate"]>): void {
    super.requestUpdate(...args);
    this.owner?.stale.add(this);
  }

  /** @internal */
  protected ownerChanged?(previous: Owner | undefined): void;
}
