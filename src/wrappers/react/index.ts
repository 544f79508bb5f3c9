import {
  type ForwardedRef,
  type HTMLAttributes,
  type ReactElement,
  type Ref,
  Fragment,
  createContext,
  createElement,
  forwardRef,
  useContext,
  useImperativeHandle,
  useMemo,
  useRef,
  useState,
  useSyncExternalStore,
} from "react";
import type { AnyCells, CellName } from "../../core/index.js";
import {
  CELL_PROPS,
  type CellOptions,
  type CellResult,
  type EventName,
  NOTEBOOK_PROPS,
  NOT_YET,
  type NotebookOptions,
  type ViewChange,
  bind,
  listen,
  markupOf,
  nextResult,
  outsideNotebook,
  withJsonInputs,
} from "../binding.js";
import { Echoes } from "../echoes.js";
import type {
  NbCell,
  NbErrorEvent,
  NbLoadEvent,
  NbNotebook,
  NbValueEvent,
  NbViewChangeEvent,
} from "../../elements/index.js";
import "../../index.js";

export type { CellResult };

interface CommonProps<Element, Cells> extends Omit<HTMLAttributes<Element>, "onLoad" | "onError" | "hidden"> {
  ref?: Ref<Element> | undefined;
  /** A failure. It is also shown in the element, and is never thrown into React. */
  onError?: ((event: NbErrorEvent) => void) | undefined;
  /** A shown cell has a new value. */
  onValue?: ((event: NbValueEvent) => void) | undefined;
  /** A person changed a view. */
  onViewChange?: ((event: ViewChange<Cells>) => void) | undefined;
}

export interface NotebookProps<Cells = AnyCells>
  extends NotebookOptions<Cells>, CommonProps<NbNotebook<Cells>, Cells> {
  /** The notebook is ready to be asked. */
  onLoad?: ((event: NbLoadEvent) => void) | undefined;
}

export interface CellProps<Cells = AnyCells> extends CellOptions<Cells>, CommonProps<NbCell, Cells> {}

type Props = Record<string, unknown>;

/** Null inside a `<Notebook>` that has not mounted, and undefined outside one. */
const Context = createContext<NbNotebook | null | undefined>(undefined);

const HANDLERS = { load: "onLoad", error: "onError", value: "onValue", viewChange: "onViewChange" };
const never = () => (): void => {};

/** Renders `tag`. Once `onCommit` is given, it hands the element its props at every commit. */
function useElement(
  tag: string,
  names: Record<string, string>,
  props: Props,
  ref: ForwardedRef<unknown>,
  onCommit?: (element: never) => void,
): ReactElement {
  const isFromServer = useSyncExternalStore(
    never,
    () => false,
    () => true,
  );
  // Never changed, so that React leaves these attributes to the element from then on.
  const [markup] = useState(() => markupOf(names, isFromServer ? props : undefined));
  const [echoes] = useState(() => new Echoes());
  const live = useRef<{ element: HTMLElement; update: (props: Props) => void; props: Props }>(null as never);
  useImperativeHandle(ref, () => live.current.element, []);

  // A ref, since a layout effect makes React 18 warn on a server. It is a new function, so each commit calls it.
  const commit = (element: HTMLElement | null): void => {
    if (!element) return;
    if (live.current?.element !== element) {
      live.current = { element, update: bind(element, names), props };
      listen(element, (name: EventName, event: NbViewChangeEvent) => {
        if (name === "viewChange") echoes.heard(event.name, event.value);
        (live.current.props[HANDLERS[name]] as EventListener | undefined)?.(event);
      });
    }
    live.current.props = props;
    if (!onCommit) return;
    live.current.update({ ...props, inputs: echoes.filter(props.inputs ?? {}) });
    onCommit(element as never);
  };

  const attributes: Props = {};
  for (const [name, value] of Object.entries(props)) {
    if (name in names || Object.values(HANDLERS).includes(name)) continue;
    // React 18 does not know `className` on a custom element.
    attributes[name === "className" ? "class" : name] = value;
  }
  // In a fragment, text is a node of its own. Alone, React would update it by emptying the element.
  return createElement(
    tag,
    { ...withJsonInputs(attributes), ...markup, ref: commit },
    createElement(Fragment, { key: 0 }, props.children as never),
  );
}

/** `<nb-notebook>`. With no children and no `cells`, it shows the whole notebook. */
export const Notebook = forwardRef<unknown, Props>(function Notebook(props, ref) {
  const [notebook, setNotebook] = useState<NbNotebook | null>(null);
  // Children that leave no element here (hooks, portals) are children all the same.
  const cells = props.cells ?? ("children" in props ? "" : undefined);
  const element = useElement("nb-notebook", NOTEBOOK_PROPS, { ...props, cells }, ref, setNotebook);
  return createElement(Context.Provider, { value: notebook }, element);
}) as unknown as <Cells = AnyCells>(props: NoInfer<NotebookProps<Cells>>) => ReactElement;

/** `<nb-cell>`. It belongs to the `<Notebook>` above it, also through a portal. Its children are its placeholder. */
export const Cell = forwardRef<unknown, Props>(function Cell(props, ref) {
  const above = useContext(Context);
  const notebook = props.htmlFor ? undefined : above;
  return useElement(
    "nb-cell",
    CELL_PROPS,
    { ...props, notebook },
    ref,
    notebook === null ? undefined : never,
  );
}) as unknown as <Cells = AnyCells>(props: NoInfer<CellProps<Cells>>) => ReactElement;

/** The `<Notebook>` above, as its element. Null on a server and in the first render. */
export function useNotebook<Cells = AnyCells>(): NbNotebook<Cells> | null {
  const notebook = useContext(Context);
  if (notebook === undefined) throw outsideNotebook("useNotebook");
  return notebook as NbNotebook<Cells> | null;
}

/**
 * Keeps a cell running and gives its state. The cell is that of the `<Notebook>` above or, for the component that
 * renders the `<Notebook>`, that of the element given.
 */
export function useCell<Cells = AnyCells, Name extends CellName<Cells> = CellName<Cells>>(
  name: Name,
  notebook?: NbNotebook<Cells> | null,
): CellResult<Cells[Name]> {
  const above = useContext(Context);
  const source = (notebook === undefined ? above : notebook) as NbNotebook | null | undefined;
  if (source === undefined) throw outsideNotebook("useCell");
  const [subscribe, read] = useMemo(() => {
    let result: CellResult = NOT_YET;
    const subscribe = (notify: () => void): (() => void) =>
      source?.watch(name, (state) => {
        result = nextResult(result, state);
        notify();
      }) ?? never();
    return [subscribe, () => result];
  }, [source, name]);
  return useSyncExternalStore(subscribe, read, () => NOT_YET) as CellResult<Cells[Name]>;
}

/** The components and hooks, checking names and values against a notebook's type. */
export function forCells<Cells>(): {
  Notebook: (props: NotebookProps<Cells>) => ReactElement;
  Cell: (props: CellProps<Cells>) => ReactElement;
  useNotebook: () => NbNotebook<Cells> | null;
  useCell: <Name extends CellName<Cells>>(
    name: Name,
    notebook?: NbNotebook<Cells> | null,
  ) => CellResult<Cells[Name]>;
} {
  return { Notebook: Notebook<Cells>, Cell: Cell<Cells>, useNotebook, useCell };
}
