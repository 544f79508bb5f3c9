function _1(md){return(
md`# Penguins by flipper length

Drag across the chart to choose a range. Data: Kristen Gorman and Palmer Station LTER (CC0).`
)}

function _measure(){return(
"Body Mass (g)"
)}

function _range(Plot,width,measure,data,d3)
{
  const chart = Plot.plot({
    width,
    height: 340,
    marginTop: 32,
    marginLeft: 48,
    marginBottom: 40,
    style: "font: inherit; font-size: 12px",
    ariaLabel: `${measure} against flipper length, by species`,
    grid: true,
    inset: 8,
    x: {domain: [170, 235], ticks: width / 90, tickSize: 0},
    y: {ticks: 6, tickSize: 0},
    color: {range: ["#de6a45", "#9a72c9", "#2fa596"]},
    symbol: {legend: true, style: "font: inherit; font-size: 12px"},
    marks: [Plot.dot(data, {x: "Flipper Length (mm)", y: measure, fill: "Species", symbol: "Species", fillOpacity: 0.8, ariaHidden: true})]
  });
  const [x, y] = [chart.scale("x"), chart.scale("y")];
  const svg = d3.select(chart).selectChild("svg");
  const dots = svg.selectAll("[aria-label=dot] > path");
  let range = null;

  const brush = d3.brushX()
    .extent([[x.range[0], y.range[1] - 8], [x.range[1], y.range[0] + 8]])
    .on("brush end", ({selection, sourceEvent}) => {
      range = selection && selection.map((pixels) => Math.round(x.invert(pixels)));
      dots.attr("opacity", (i) => {
        const length = data[i]["Flipper Length (mm)"];
        return !range || (range[0] <= length && length <= range[1]) ? null : 0.2;
      });
      if (sourceEvent) chart.dispatchEvent(new Event("input", {bubbles: true}));
    });
  const layer = svg.append("g").call(brush);
  layer.select(".selection").attr("fill", "currentColor").attr("fill-opacity", 0.07).attr("stroke", "currentColor").attr("stroke-opacity", 0.4);

  // A view whose value can be set is one that a page can move.
  return Object.defineProperty(chart, "value", {
    get: () => range,
    set(value) { layer.call(brush.move, value && value.map(x.apply)); }
  });
}

function _species(d3,data,range)
{
  const inRange = (length) => !range || (range[0] <= length && length <= range[1]);
  return d3.groups(data, (d) => d.Species).map(([name, penguins]) => ({
    name,
    count: penguins.filter((d) => inRange(d["Flipper Length (mm)"])).length
  }));
}

async function _data(FileAttachment){return(
(await FileAttachment("penguins.json").json()).filter((d) => d["Flipper Length (mm)"] !== null)
)}

export default function define(runtime, observer) {
  const main = runtime.module();
  function toString() { return this.url; }
  const fileAttachments = new Map([
    ["penguins.json", {url: "https://cdn.jsdelivr.net/npm/vega-datasets@3/data/penguins.json", mimeType: "application/json", toString}]
  ]);
  main.builtin("FileAttachment", runtime.fileAttachments(name => fileAttachments.get(name)));
  main.variable(observer()).define(["md"], _1);
  main.variable(observer("measure")).define("measure", _measure);
  main.variable(observer("viewof range")).define("viewof range", ["Plot","width","measure","data","d3"], _range);
  main.variable(observer("range")).define("range", ["Generators", "viewof range"], (G, _) => G.input(_));
  main.variable(observer("species")).define("species", ["d3","data","range"], _species);
  main.variable(observer("data")).define("data", ["FileAttachment"], _data);
  return main;
}
