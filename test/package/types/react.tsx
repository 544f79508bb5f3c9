import type { NbCell, NbNotebook } from "nb-embed";
import { Cell, Notebook, forCells, useCell, useNotebook } from "nb-embed/react";
import { useRef } from "react";
import type { Sales } from "./sales.js";

const Typed = forCells<Sales>();

export function Untyped({ inputs }: { inputs: Sales }) {
  const [notebook, cell] = [useRef<NbNotebook>(null), useRef<NbCell>(null)];
  useCell("anything").value satisfies unknown;
  return (
    <Notebook
      ref={notebook}
      src="/sales/"
      inputs={inputs}
      input-height={3}
      className="a"
      onError={({ error }) => error.code}
    >
      <Cell ref={cell} name="anything" onValue={({ name }) => name?.length} hidden>
        Loading
      </Cell>
      <Cell name="share" as="text" format={{ style: "percent" }} actions alt="Share" showSource />
      {/* @ts-expect-error There is no such way to show it. */}
      <Cell name="share" as="list" />
      {/* @ts-expect-error An index is a number. */}
      <Cell index="first" />
    </Notebook>
  );
}

export function Checked() {
  const total = Typed.useCell("total");
  if (total.status === "fulfilled") total.value satisfies number;
  useCell<Sales, "chart">("chart").value satisfies SVGElement | undefined;
  useNotebook<Sales>()?.redefine("region", "south");
  // @ts-expect-error There is no such cell.
  useCell<Sales>("totl");
  // @ts-expect-error A total is a number.
  total.value satisfies string | undefined;
  // @ts-expect-error There is no such region.
  Typed.useNotebook()?.redefine("region", "east");
  return (
    <Notebook<Sales> inputs={{ region: "north" }} cells={["chart", 0]}>
      <Typed.Cell
        name="viewof region"
        onViewChange={(event) => event.name === "total" && event.value.toFixed()}
      />
      <Typed.Cell name="chart" inputs={{ region: "south" }} fit />
      {/* @ts-expect-error There is no such cell. */}
      <Cell<Sales> name="chrt" />
      {/* @ts-expect-error There is no such region. */}
      <Typed.Notebook inputs={{ region: "east" }} />
      {/* @ts-expect-error There is no such input. */}
      <Notebook<Sales> inputs={{ regoin: "north" }} />
    </Notebook>
  );
}

export const bare = (
  <nb-notebook src="/sales/" input-height={3} keep-alive onnb-error={({ error }) => error.code}>
    <nb-cell name="chart" for="sales" />
    {/* @ts-expect-error A name is text. */}
    <nb-cell name={1} />
    {/* @ts-expect-error It is eager or lazy. */}
    <nb-notebook loading="later" />
  </nb-notebook>
);
