import { useState } from "react";
import { Cell, Notebook, useCell } from "nb-embed/react";
import flippers from "../notebooks/flippers/?notebook&cells=viewof range,species";

const MEASURES = ["Body Mass (g)", "Beak Length (mm)"];

export function Penguins() {
  const [measure, setMeasure] = useState(MEASURES[0]);
  const [range, setRange] = useState([190, 205]);
  return (
    <Notebook
      module={flippers}
      inputs={{ measure, range }}
      onViewChange={({ value }) => setRange(value)}
    >
      <div className="controls">
        <select
          aria-label="Measure"
          value={measure}
          onChange={(e) => setMeasure(e.target.value)}
        >
          {MEASURES.map((name) => (
            <option key={name}>{name}</option>
          ))}
        </select>
        <button onClick={() => setRange(null)}>
          Clear the brush
        </button>
      </div>
      <Cell name="viewof range">Loading…</Cell>
      <output>
        {range
          ? `Flippers of ${range.join(" to ")} mm`
          : "All flippers"}
      </output>
      <Counts />
    </Notebook>
  );
}

function Counts() {
  const { value: species = [] } = useCell("species");
  return (
    <dl>
      {species.map(({ name, count }) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{count}</dd>
        </div>
      ))}
    </dl>
  );
}
