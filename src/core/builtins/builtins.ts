import { type Attachments, createFileAttachment } from "../../library/attachments/classic.js";
import { WidthMeter } from "../../library/builtins/width.js";
import { CLASSIC } from "../../library/catalogue/classic.js";
import { type Library, createLibrary } from "../../library/library.js";
import type { LibraryOptions } from "../../library/options.js";
import { changedKeys } from "../../shared/equal.js";
import type { Engine } from "../runtime/engine.js";
import {
  type Compute,
  type Variable,
  definitionOf,
  inputsOf,
  isImplicit,
  nameOf,
} from "../runtime/internals.js";
import { downstreamOf } from "../runtime/walk.js";
import { pageGlobal } from "./globals.js";

/** Everything that cells use without defining it: the standard library, the host's additions, page globals. */
export class Builtins {
  readonly library: Library;

  readonly #engine: Engine;
  /** The parts of source notebooks' library that have been used. */
  readonly #sourceKeys = new Set<string>();
  readonly #meter: WidthMeter;
  readonly #width: Variable;
  readonly #measured: Compute;
  #wasMeasured = true;

  constructor(
    engine: Engine,
    options: LibraryOptions,
    container: Element | undefined,
    Notebook: () => unknown,
    signal: AbortSignal,
  ) {
    this.#engine = engine;
    this.library = createLibrary(pick(options), signal);
    this.#meter = new WidthMeter(container, () => {
      if (this.#isMeasured) engine.restart(this.#width);
    });
    signal.addEventListener("abort", () => this.#meter.stop());

    const rows: typeof CLASSIC = {
      ...CLASSIC,
      Notebook: { load: Notebook },
      width: { load: () => this.#meter.width },
    };
    for (const [name, { npm, load }] of Object.entries(rows))
      engine.defineBuiltin(name, () =>
        this.#lookUp(name, () => (load ? load(this.library, name) : this.library.require(npm!.resolve()))),
      );
    this.#width = engine.builtins.get("width")!;
    this.#measured = definitionOf(this.#width);
  }

  global(name: string): unknown {
    return this.#lookUp(name, () => pageGlobal(name));
  }

  /** A part of source notebooks' library, which the runtime has as `key`. */
  forSource(key: string, name: string, make: () => unknown): unknown {
    this.#sourceKeys.add(key);
    return this.#lookUp(name, make);
  }

  fileAttachments(list: Attachments, base?: string): object {
    return createFileAttachment(this.library, list, base);
  }

  /** Call before computing. `nodesOf` gives the elements that show some variables, and `changed` says if it may have. */
  followWidth(nodesOf: (variables: Iterable<Variable>) => Set<Element>, changed: boolean): void {
    if (!changed && this.#wasMeasured === this.#isMeasured) return;
    this.#wasMeasured = this.#isMeasured;
    const users = this.#wasMeasured ? [...downstreamOf(this.#width)] : [];
    if (users.some((user) => this.#engine.isHeld(user))) this.#meter.follow(nodesOf(users));
    else this.#meter.stop();
  }

  /** Takes new options, and recomputes the built-ins that they change. */
  configure(changes: LibraryOptions): void {
    const { options } = this.library;
    const before = { ...options };
    Object.assign(options, pick({ ...options, ...changes }));
    const changed = (key: "files" | "libraries" | "builtins"): string[] =>
      changedKeys(unread(before[key]), unread(options[key]));
    const names = new Set([
      ...changed("builtins"),
      ...(changed("files").length > 0 ? ["FileAttachment"] : []),
    ]);
    const moved = before.cdn !== options.cdn || changed("libraries").length > 0;

    for (const variable of [...this.#engine.running]) {
      const name = nameOf(variable) ?? "";
      const standard = this.#engine.builtins.get(name);
      const isBuiltin = variable === standard || (isImplicit(variable) && inputsOf(variable).length === 0);
      // A row whose `load` takes no library depends on neither `libraries` nor `cdn`.
      const isFromNpm =
        variable === standard
          ? CLASSIC[name] && CLASSIC[name].load?.length !== 0
          : this.#sourceKeys.has(name);
      if (isBuiltin && (names.has(name) || (moved && (isFromNpm || name === "FileAttachment"))))
        this.#engine.restart(variable);
    }
  }

  get #isMeasured(): boolean {
    return (
      definitionOf(this.#width) === this.#measured &&
      !Object.hasOwn(this.library.options.builtins ?? {}, "width")
    );
  }

  #lookUp(name: string, otherwise: () => unknown): unknown {
    const { builtins = {} } = this.library.options;
    return Object.hasOwn(builtins, name) ? builtins[name] : otherwise();
  }
}

/** A getter may start a download, so it is compared by its text and not by its result. */
function unread(object: object = {}): Record<string, unknown> {
  const members = Object.entries<{ get?: unknown; value?: unknown }>(
    Object.getOwnPropertyDescriptors(object),
  );
  return Object.fromEntries(
    members.map(([key, { get, value }]) => [key, get ? (get as () => unknown).toString() : value]),
  );
}

function pick({
  files,
  libraries,
  builtins,
  cdn,
  base,
  bundled,
  isImported,
}: LibraryOptions): LibraryOptions {
  return {
    files: files ?? {},
    libraries: libraries ?? {},
    builtins: builtins ?? {},
    cdn: cdn || undefined,
    base,
    bundled,
    isImported,
  };
}
