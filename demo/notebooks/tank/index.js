function _1(md){return(
md`# A rainwater tank

A roof fills a tank, and a household draws on it each day. On what share of the days from 2012 to 2015 is there enough? Data: NOAA.`
)}

function _city(){return(
"Seattle"
)}

function _litres(){return(
2000
)}

function _squareMetres(){return(
100
)}

function _use(Inputs){return(
Inputs.range([50, 400], {label: "Litres used a day", step: 25, value: 200})
)}

function _supplied(rain,litres,squareMetres,use)
{
  let level = 0;
  let days = 0;
  for (const millimetres of rain) {
    // A millimetre of rain is a litre on each square metre.
    level = Math.min(litres, level + millimetres * squareMetres);
    if (level >= use) days++;
    level = Math.max(0, level - use);
  }
  return days / rain.length;
}

function _points(){return(
[]
)}

function _chart(Plot,width,points){return(
Plot.plot({
  width,
  height: 420,
  marginTop: 32,
  marginLeft: 44,
  marginRight: 24,
  marginBottom: 40,
  style: "font: inherit; font-size: 12px; overflow: visible",
  ariaLabel: "Share of days with enough water, by size of tank and city",
  x: {label: "Size of tank, litres", domain: [0, 10000], ticks: width / 90, tickSize: 0},
  y: {label: "Days with enough water", domain: [0, 1], tickFormat: "%", ticks: 5, tickSize: 0, grid: true},
  color: {domain: ["Seattle", "New York"], range: ["#2fa596", "#de6a45"]},
  symbol: {domain: ["Seattle", "New York"], legend: true, style: "font: inherit; font-size: 12px"},
  marks: [
    Plot.line(points, {x: "litres", y: "value", stroke: "city", ariaHidden: true}),
    Plot.dot(points, {
      x: "litres",
      y: "value",
      fill: "city",
      symbol: "city",
      r: 4,
      title: (d) => `${d.city}, ${d.litres} litres: ${Math.round(d.value * 100)}%`,
      tip: {ariaHidden: true},
      ariaHidden: true
    })
  ]
})
)}

function _rain(data,city){return(
data.filter((d) => d.location === city).map((d) => d.precipitation)
)}

function _data(FileAttachment){return(
FileAttachment("weather.csv").csv({typed: true})
)}

export default function define(runtime, observer) {
  const main = runtime.module();
  function toString() { return this.url; }
  const fileAttachments = new Map([
    ["weather.csv", {url: "https://cdn.jsdelivr.net/npm/vega-datasets@3/data/weather.csv", mimeType: "text/csv", toString}]
  ]);
  main.builtin("FileAttachment", runtime.fileAttachments(name => fileAttachments.get(name)));
  main.variable(observer()).define(["md"], _1);
  main.variable(observer("city")).define("city", _city);
  main.variable(observer("litres")).define("litres", _litres);
  main.variable(observer("squareMetres")).define("squareMetres", _squareMetres);
  main.variable(observer("viewof use")).define("viewof use", ["Inputs"], _use);
  main.variable(observer("use")).define("use", ["Generators", "viewof use"], (G, _) => G.input(_));
  main.variable(observer("supplied")).define("supplied", ["rain","litres","squareMetres","use"], _supplied);
  main.variable(observer("points")).define("points", _points);
  main.variable(observer("chart")).define("chart", ["Plot","width","points"], _chart);
  main.variable(observer("rain")).define("rain", ["data","city"], _rain);
  main.variable(observer("data")).define("data", ["FileAttachment"], _data);
  return main;
}
