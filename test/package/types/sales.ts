export interface Sales {
  region: "north" | "south";
  total: number;
  chart: SVGElement;
}
