// All of <nb-graph> but its interface. Loaded once a page has one.

import type { CellState } from "../../core/index.js";
import type { AnyNotebook } from "../owner/sandboxed.js";
import type { OwnedElement } from "../owner/owned-element.js";
import type { Owner } from "../owner/owner.js";
import { Details } from "./details.js";
import { drawingOf, swatchOf } from "./drawing.js";
import { type Layout, layOut } from "./layout.js";
import { type GraphNode, KINDS, type NodeKind, closureOf, nodesOf } from "./model.js";
import { graphStyles } from "./styles.js";

const STATUSES = { idle: "not running", pending: "computing", fulfilled: "has a value", rejected: "failed" };
/** A generator changes each frame, and the picture need not. */
const PAUSE = 50;
/** The picture shrinks this far to fit, and then scrolls. */
const SMALLEST = 0.8;

const legendItem = (kind: NodeKind, text: string, state = ""): string =>
  `<span><svg width="26" height="14" viewBox="-13 -7 26 14" aria-hidden="true" ${state}>${swatchOf(kind)}</svg>${text}</span>`;

const FRAME = `<div class="legend" part="legend">
${Object.entries(KINDS)
  .map(([kind, text]) => legendItem(kind as NodeKind, text))
  .join("")}
${(["idle", "pending", "rejected"] as const).map((status) => legendItem("cell", STATUSES[status], `data-status="${status}"`)).join("")}
${legendItem("cell", "overridden", "data-overridden")}
<input type="search" list="names" placeholder="Find a cell" aria-label="Find a cell"><datalist id="names"></datalist>
</div><div class="picture" part="picture"></div>`;

type GraphElement = OwnedElement & { selected: string | null | undefined };

export class GraphView {
  readonly #host: GraphElement;
  readonly #frame = Object.assign(document.createElement("div"), { className: "graph", innerHTML: FRAME });
  readonly #picture = this.#frame.querySelector<HTMLElement>(".picture")!;
  readonly #details = new Details();
  #owner: Owner | undefined;
  #stop: (() => void) | undefined;
  #notebook: AnyNotebook | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  /** What to say while there is no notebook. */
  #absence = "";
  /** The cells as they were drawn. */
  #drawn: string | undefined;
  #edges: Layout["edges"] = [];
  #elements = new Map<GraphNode, SVGElement>();
  /** Null until the details have been written for the present drawing. */
  #chosen: GraphNode | undefined | null = null;

  constructor(host: GraphElement) {
    this.#host = host;
    const root = host.shadowRoot!;
    if (host.ownerDocument === document && graphStyles.styleSheet)
      root.adoptedStyleSheets = [...root.adoptedStyleSheets, graphStyles.styleSheet];
    this.#details.element.setAttribute("part", "details");
    root.appendChild(this.#frame).append(this.#details.element);
    this.#picture.addEventListener("click", (event) => this.#toggle(this.#nodeAt(event)));
    this.#picture.addEventListener("keydown", (event) => this.#onKey(event));
    const search = this.#frame.querySelector("input")!;
    search.addEventListener("input", (event) => {
      // An <nb-input> or a view around us would take it for a change of its own.
      event.stopPropagation();
      const found = [...this.#elements.keys()].find(({ label }) => label === search.value.trim());
      if (found) host.selected = found.id;
    });
  }

  /** Call when the element's owner or its properties have changed. */
  update(): void {
    const { owner } = this.#host;
    if (owner !== this.#owner) {
      this.#stop?.();
      this.#owner = owner;
      this.#stop = owner?.session.follow(
        (notebook, listener) => {
          const schedule = (): void => void (this.#timer ??= setTimeout(() => this.#refresh(), PAUSE));
          notebook.changeListeners.add(schedule);
          listener({ status: "fulfilled", value: notebook });
          return () => void notebook.changeListeners.delete(schedule);
        },
        (state) => this.#follow(state),
      );
    }
    if (owner) this.#refresh();
    else this.#follow({ status: "idle" });
  }

  #follow({ status, value, error }: CellState): void {
    this.#notebook = value as AnyNotebook | undefined;
    this.#absence = error?.message ?? (status === "pending" ? "Loading…" : "There is no notebook to draw.");
    this.#drawn = undefined;
    this.#refresh();
  }

  #refresh(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    // Jest takes the document away when a test ends, which may be before the last update.
    if (!globalThis.document) return;
    const rows = this.#notebook?.graph() ?? [];
    const cells = JSON.stringify(rows);
    if (cells !== this.#drawn) this.#draw(nodesOf(rows));
    this.#drawn = cells;
    this.#choose([...this.#elements.keys()].find(({ id }) => id === this.#host.selected));

    for (const [{ row, label, kind }, element] of this.#elements) {
      const status = row && (this.#notebook!.peek(row.index).status as keyof typeof STATUSES);
      const isOverridden = this.#notebook!.isOverridden(row?.name ?? label);
      const description = [label, KINDS[kind], status && STATUSES[status], isOverridden && "overridden"]
        .filter(Boolean)
        .join(", ");
      if (element.getAttribute("aria-label") === description) continue;
      element.setAttribute("aria-label", description);
      element.toggleAttribute("data-overridden", isOverridden);
      if (status) element.dataset.status = status;
    }
  }

  #draw(nodes: GraphNode[]): void {
    const layout = layOut(nodes);
    const { width, height } = layout;
    const focused = (this.#picture.querySelector<SVGElement>(":focus") ?? undefined)?.dataset.id;
    this.#picture.innerHTML = `<svg viewBox="0 0 ${width} ${height}" role="group" aria-label="The notebook's cells. Left and right go to what a cell needs and what needs it.">${drawingOf(layout)}</svg>`;
    this.#picture.hidden = nodes.length === 0;
    Object.assign(this.#picture.querySelector("svg")!.style, {
      minWidth: `${width * SMALLEST}px`,
      maxWidth: `${width}px`,
    });
    const elements = this.#picture.querySelectorAll<SVGElement>(".node");
    const inReadingOrder = (a: GraphNode, b: GraphNode): number =>
      layout.boxes.get(a)!.x - layout.boxes.get(b)!.x || layout.boxes.get(a)!.y - layout.boxes.get(b)!.y;
    this.#elements = new Map(
      nodes.map((node, i) => [node, elements[i]!] as const).sort(([a], [b]) => inReadingOrder(a, b)),
    );
    for (const element of elements) Object.assign(element, { role: "button", tabIndex: -1 });
    const current = nodes.find(({ id }) => id === focused);
    this.#moveTo(current ?? [...this.#elements.keys()][0], Boolean(current));
    this.#edges = layout.edges;
    this.#chosen = null;
    this.#frame.querySelector("datalist")!.replaceChildren(...nodes.map(({ label }) => new Option(label)));
  }

  #choose(chosen: GraphNode | undefined): void {
    if (chosen === this.#chosen) return;
    this.#chosen = chosen;
    const [upstream, downstream] = (["inputs", "outputs"] as const).map((side) =>
      closureOf(chosen ? [chosen] : [], side),
    );
    const relate = (element: Element, ...nodes: GraphNode[]): void => {
      const isIn = (side: Set<GraphNode>): boolean => nodes.every((node) => side.has(node));
      const relation = nodes.every((node) => node === chosen)
        ? "chosen"
        : isIn(upstream!)
          ? "upstream"
          : isIn(downstream!) && "downstream";
      if (relation) element.setAttribute("data-relation", relation);
      else element.removeAttribute("data-relation");
    };
    for (const [node, element] of this.#elements) {
      relate(element, node);
      element.ariaPressed = String(node === chosen);
    }
    this.#picture
      .querySelectorAll(".edge")
      .forEach((element, i) => relate(element, this.#edges[i]!.from, this.#edges[i]!.to));
    this.#picture.classList.toggle("has-choice", Boolean(chosen));
    this.#details.show(
      this.#notebook,
      chosen,
      this.#notebook ? "Choose a cell to see its source and its value." : this.#absence,
    );
    if (chosen) this.#reveal(this.#elements.get(chosen)!);
  }

  /** Scrolls the picture, and not the page. */
  #reveal(element: Element): void {
    const [box, frame] = [element.getBoundingClientRect(), this.#picture.getBoundingClientRect()];
    if (
      box.left >= frame.left &&
      box.right <= frame.right &&
      box.top >= frame.top &&
      box.bottom <= frame.bottom
    )
      return;
    this.#picture.scrollBy?.(
      box.x + box.width / 2 - frame.x - frame.width / 2,
      box.y + box.height / 2 - frame.y - frame.height / 2,
    );
  }

  #nodeAt({ target }: Event): GraphNode | undefined {
    return [...this.#elements].find(([, element]) => element.contains(target as Node))?.[0];
  }

  #toggle(node: GraphNode | undefined): void {
    this.#host.selected = node && node !== this.#chosen ? node.id : null;
    this.#moveTo(node, true);
    this.#refresh();
  }

  /** The whole picture is one stop for the Tab key. */
  #moveTo(node: GraphNode | undefined, takesFocus: boolean): void {
    if (!node) return;
    this.#picture.querySelector('[tabindex="0"]')?.setAttribute("tabindex", "-1");
    const element = Object.assign(this.#elements.get(node)!, { tabIndex: 0 });
    if (takesFocus) element.focus();
  }

  #onKey(event: KeyboardEvent): void {
    const node = this.#nodeAt(event);
    if (!node || event.altKey || event.ctrlKey || event.metaKey) return;
    const all = [...this.#elements.keys()];
    const at = all.indexOf(node);
    const moves = new Map(
      Object.entries({
        ArrowLeft: node.inputs[0],
        ArrowRight: node.outputs[0],
        ArrowUp: all[at - 1],
        ArrowDown: all[at + 1],
        Home: all[0],
        End: all.at(-1),
      }),
    );
    if (moves.has(event.key)) this.#moveTo(moves.get(event.key), true);
    else if (event.key === "Enter" || event.key === " ") this.#toggle(node);
    else if (event.key === "Escape" && this.#chosen) this.#toggle(undefined);
    else return;
    event.preventDefault();
  }
}
