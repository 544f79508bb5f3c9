import {
  type ComponentPublicInstance,
  type InjectionKey,
  type MaybeRefOrGetter,
  type PublicProps,
  type Ref,
  type SetupContext,
  type VNode,
  computed,
  defineComponent,
  h,
  inject,
  onActivated,
  onDeactivated,
  onMounted,
  onUnmounted,
  provide,
  shallowRef,
  ssrContextKey,
  toRaw,
  toRef,
  toValue,
  watch,
} from "vue";
import type { AnyCells, CellName, CellStatus, NotebookError } from "../../core/index.js";
import {
  CELL_PROPS,
  type CellOptions,
  type CellResult,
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
import type {
  NbCell,
  NbErrorEvent,
  NbLoadEvent,
  NbNotebook,
  NbValueEvent,
  NbViewChangeEvent,
} from "../../elements/index.js";
import "../../index.js";
import { followInputs } from "./inputs.js";
import { unwrap } from "./unwrap.js";

interface CellEvents<Cells> {
  /** A failure. It is also shown in the element, and is never thrown into Vue. */
  onError?: (event: NbErrorEvent) => void;
  /** A shown cell has a new value. */
  onValue?: (event: NbValueEvent) => void;
  /** A person changed a view. */
  onViewChange?: (event: ViewChange<Cells>) => void;
}

export interface NotebookProps<Cells = AnyCells> extends NotebookOptions<Cells>, CellEvents<Cells> {
  /** The notebook is ready to be asked. */
  onLoad?: (event: NbLoadEvent) => void;
  /** For `v-model:inputs`: the inputs, with the value of a view that a person changed. */
  "onUpdate:inputs"?: (inputs: Partial<Cells>) => void;
}

export interface CellProps<Cells = AnyCells> extends Omit<CellOptions<Cells>, "htmlFor">, CellEvents<Cells> {
  /** The id of the notebook, when there is no `<Notebook>` above. */
  for?: string | undefined;
}

/** A template ref has the element's own members, and the element itself as `$el`. */
type Instance<Element, Props> = Omit<Element, keyof HTMLElement> & {
  $el: Element;
  $props: Props & PublicProps;
  $slots: { default?: () => VNode[] };
};

export interface CellRefs<Value = unknown> {
  status: Readonly<Ref<CellStatus>>;
  /** The last value stays while the cell is pending. */
  value: Readonly<Ref<Value | undefined>>;
  error: Readonly<Ref<NotebookError | undefined>>;
}

type Props = Record<string, unknown>;

const NOTEBOOK: InjectionKey<Ref<NbNotebook | null>> = Symbol();
const EMITS = ["load", "error", "value", "viewChange", "update:inputs"];

/** A bare `effects` in a template is true only for a prop that is declared a boolean. */
const declare = (names: string[], booleans: string[]): Record<string, BooleanConstructor | null> =>
  Object.fromEntries(
    names.map((name) => [name === "htmlFor" ? "for" : name, booleans.includes(name) ? Boolean : null]),
  );

/** As JSON, so that a change at any depth is noticed. */
const asJson = (options: unknown): unknown =>
  options && typeof options === "object" ? JSON.stringify(options) : options;

/** Renders `tag`, and keeps the element in step with the getter that `onMount` returns, once that gives props. */
function useElement<Element extends HTMLElement>(
  tag: string,
  names: Record<string, string>,
  markupProps: Props,
  { attrs, emit, expose, slots }: SetupContext,
  onMount: (element: Element) => () => Props | undefined,
): () => VNode {
  const ref = shallowRef<Element>();
  // Never changed, so that Vue leaves these attributes to the element from then on.
  const markup = markupOf(names, inject(ssrContextKey, null) ? markupProps : undefined);
  const member = (_: object, key: string | symbol): unknown => {
    const value: unknown = ref.value?.[key as never];
    return typeof value === "function" ? value.bind(ref.value) : value;
  };
  expose(new Proxy({}, { has: (_, key) => key in (ref.value ?? {}), get: member }));

  onMounted(() => {
    const element = ref.value!;
    const update = bind(element, names);
    listen(element, emit);
    watch(onMount(element), (props) => props && update(props), { immediate: true, flush: "post" });
  });
  return () => h(tag, { ...withJsonInputs(attrs), ...markup, ref }, slots.default?.());
}

/** `<nb-notebook>`. With no children and no `cells`, it shows the whole notebook. */
export const Notebook = defineComponent({
  name: "NbEmbedNotebook",
  props: declare(Object.keys(NOTEBOOK_PROPS), ["effects", "keepAlive", "scopeStyles", "hidden"]),
  emits: EMITS,
  inheritAttrs: false,
  setup(props: Props, context) {
    const notebook = shallowRef<NbNotebook | null>(null);
    const inputs = (): Props | undefined => props.inputs as Props | undefined;
    // Children that leave no element here (composables, teleports) are children all the same.
    const cells = (): unknown =>
      Array.isArray(props.cells)
        ? [...(props.cells as unknown[])]
        : (props.cells ?? (context.slots.default && ""));
    const setKeepAlive = (keep: unknown) => (): void => {
      if (notebook.value) notebook.value.keepAlive = Boolean(keep ?? props.keepAlive);
    };
    provide(NOTEBOOK, notebook);
    // <KeepAlive> takes the element out of the page, where its users expect it to keep its state.
    onDeactivated(setKeepAlive(true));
    onActivated(setKeepAlive(undefined));
    onUnmounted(setKeepAlive(false));

    return useElement<NbNotebook>(
      "nb-notebook",
      NOTEBOOK_PROPS,
      { ...props, cells: cells() },
      context,
      (element) => {
        // Two views can change before the parent has passed the first change back.
        let moved: Props = {};
        watch(
          () => ({ ...inputs() }),
          () => (moved = {}),
        );
        listen(element, (name, event: NbViewChangeEvent) => {
          if (name !== "viewChange") return;
          // A copy, or a change to the model would change the control's own list, unseen.
          moved[event.name] = Array.isArray(event.value) ? [...(event.value as unknown[])] : event.value;
          context.emit("update:inputs", { ...inputs(), ...moved });
        });
        followInputs(element, inputs);
        notebook.value = element;
        return () => ({
          ...props,
          inputs: undefined,
          cells: cells(),
          module: toRaw(props.module),
          libraries: toRaw(props.libraries),
          words: asJson(props.words),
          // Spread, so that a change of one key is noticed.
          files: unwrap({ ...(props.files as Props) }),
          builtins: unwrap({ ...(props.builtins as Props) }),
        });
      },
    );
  },
}) as unknown as new <Cells = AnyCells>(
  props: NoInfer<NotebookProps<Cells>>,
) => Instance<NbNotebook<Cells>, NotebookProps<Cells>>;

/** `<nb-cell>`. It belongs to the `<Notebook>` above it, also through a teleport. Its children are its placeholder. */
export const Cell = defineComponent({
  name: "NbEmbedCell",
  props: declare(
    Object.keys(CELL_PROPS).filter((name) => name !== "notebook"),
    ["fit", "showSource", "hidden"],
  ),
  emits: EMITS,
  inheritAttrs: false,
  setup(props: Props, context) {
    const above = inject(NOTEBOOK, undefined);
    return useElement<NbCell>("nb-cell", CELL_PROPS, { ...props, htmlFor: props.for }, context, (element) => {
      followInputs(element, () => props.inputs as Props | undefined);
      return () => {
        const notebook = props.for ? undefined : above?.value;
        return notebook === null
          ? undefined
          : { ...props, inputs: undefined, format: asJson(props.format), htmlFor: props.for, notebook };
      };
    });
  },
}) as unknown as new <Cells = AnyCells>(
  props: NoInfer<CellProps<Cells>>,
) => Instance<NbCell, CellProps<Cells>>;

/** The `<Notebook>` above, as its element. Null on a server and until it has mounted. */
export function useNotebook<Cells = AnyCells>(): Readonly<Ref<NbNotebook<Cells> | null>> {
  const notebook = inject(NOTEBOOK, undefined);
  if (!notebook) throw outsideNotebook("useNotebook");
  return notebook as Ref<NbNotebook<Cells> | null>;
}

/** A template ref of a `<Notebook>`. */
type NotebookRef = Readonly<Ref<Pick<ComponentPublicInstance, "$el"> | null | undefined>>;

/**
 * Keeps a cell running and gives its state. The cell is that of the `<Notebook>` above or, for the component that
 * renders the `<Notebook>`, that of the template ref given.
 */
export function useCell<Cells = AnyCells, Name extends CellName<Cells> = CellName<Cells>>(
  name: MaybeRefOrGetter<Name>,
  notebook?: NotebookRef,
): CellRefs<Cells[Name]> {
  const above = inject(NOTEBOOK, undefined);
  if (!above && !notebook) throw outsideNotebook("useCell");
  const source = (): NbNotebook | null | undefined =>
    notebook ? (notebook.value?.$el as NbNotebook) : above!.value;
  const result = shallowRef<CellResult>(NOT_YET);
  watch(
    [source, () => toValue(name)],
    ([element, name], _, onCleanup) => {
      result.value = NOT_YET;
      if (element)
        onCleanup(element.watch(name, (state) => (result.value = nextResult(result.value, state))));
    },
    { immediate: true, flush: "post" },
  );
  return {
    status: computed(() => result.value.status),
    // A getter, since a computed value stays quiet when a cell gives the same object again, changed.
    value: toRef(() => result.value.value as Cells[Name]),
    error: computed(() => result.value.error),
  };
}

/** The components and composables, checking names and values against a notebook's type. */
export function forCells<Cells>(): {
  Notebook: new (props: NotebookProps<Cells>) => Instance<NbNotebook<Cells>, NotebookProps<Cells>>;
  Cell: new (props: CellProps<Cells>) => Instance<NbCell, CellProps<Cells>>;
  useNotebook: () => Readonly<Ref<NbNotebook<Cells> | null>>;
  useCell: <Name extends CellName<Cells>>(
    name: MaybeRefOrGetter<Name>,
    notebook?: NotebookRef,
  ) => CellRefs<Cells[Name]>;
} {
  return { Notebook, Cell, useNotebook, useCell };
}
