function _1(md){return(
md`# Three kinds of penguin`
)}

function _measure(Inputs){return(
Inputs.select(["Beak Length (mm)", "Beak Depth (mm)", "Body Mass (g)"], {label: "Measure"})
)}

function _chart(Plot,width,measure,data){return(
Plot.plot({
  width,
  height: 300,
  marginTop: 32,
  marginBottom: 40,
  style: "font: inherit; font-size: 12px; overflow: visible",
  ariaLabel: `${measure} against flipper length, by species`,
  grid: true,
  inset: 8,
  x: {ticks: width / 90, tickSize: 0},
  y: {ticks: 6, tickSize: 0},
  color: {range: ["#de6a45", "#9a72c9", "#2fa596"]},
  symbol: {legend: true, style: "font: inherit; font-size: 12px"},
  marks: [Plot.dot(data, {x: "Flipper Length (mm)", y: measure, fill: "Species", symbol: "Species", fillOpacity: 0.8, ariaHidden: true})]
})
)}

function _credit(md){return(
md`Data: Kristen Gorman and [Palmer Station LTER](https://pallter.marine.rutgers.edu/) (CC0), from [vega-datasets](https://github.com/vega/vega-datasets).`
)}

function _data(FileAttachment){return(
FileAttachment("penguins.json").json()
)}

export default function define(runtime, observer) {
  const main = runtime.module();
  function toString() { return this.url; }
  const fileAttachments = new Map([
    ["penguins.json", {url: new URL("./files/penguins.json", import.meta.url), mimeType: "application/json", toString}]
  ]);
  main.builtin("FileAttachment", runtime.fileAttachments(name => fileAttachments.get(name)));
  main.variable(observer()).define(["md"], _1);
  main.variable(observer("viewof measure")).define("viewof measure", ["Inputs"], _measure);
  main.variable(observer("measure")).define("measure", ["Generators", "viewof measure"], (G, _) => G.input(_));
  main.variable(observer("chart")).define("chart", ["Plot","width","measure","data"], _chart);
  main.variable(observer("credit")).define("credit", ["md"], _credit);
  main.variable(observer("data")).define("data", ["FileAttachment"], _data);
  return main;
}
