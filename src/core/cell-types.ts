// A notebook's type is an object type from its cells' names to their values: `{ year: number; chart: SVGElement }`.

/** The type of a notebook about which nothing is known. */
export type AnyCells = Record<string, unknown>;

export type CellName<Cells> = keyof Cells & string;

/** The value of the cell that a name or an index stands for. */
export type CellValue<Cells, Ref> = Ref extends keyof Cells ? Cells[Ref] : unknown;

/** Overrides, by name. Without a type, any object will do, also one whose own type is an interface. */
export type Inputs<Cells> = string extends keyof Cells ? object : Partial<Cells>;
