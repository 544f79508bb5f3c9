function _1(md){return(
md`# Carbon dioxide at Mauna Loa

Monthly readings, in parts per million. Data: Scripps CO₂ Program.`
)}

function _chart(Plot,width,data){return(
Plot.plot({
  width,
  height: 300,
  marginTop: 32,
  marginLeft: 32,
  style: "font: inherit; font-size: 12px",
  ariaLabel: "Carbon dioxide by month, which climbs from 1958 to 2020",
  x: {label: null, ticks: width / 90},
  y: {label: "CO₂, parts per million", ticks: 5, tickSize: 0, grid: true},
  marks: [Plot.lineY(data, {x: "Date", y: "CO2", stroke: "#2fa596", strokeWidth: 1.25, ariaHidden: true})]
})
)}

function _seasons(Plot,width,months){return(
Plot.plot({
  width,
  height: 190,
  marginTop: 32,
  marginLeft: 32,
  style: "font: inherit; font-size: 12px",
  ariaLabel: "The yearly cycle of carbon dioxide, which is highest in May and lowest in autumn",
  x: {label: null, tickSize: 0, tickFormat: Plot.formatMonth("en", width < 480 ? "narrow" : "short")},
  y: {label: "Distance from the trend, ppm", domain: [-4, 4], ticks: 3, tickSize: 0, grid: true},
  marks: [
    Plot.barY(months, {x: "month", y: "offset", fill: (d) => d.offset > 0 ? "#e0a030" : "#2fa596", ariaHidden: true}),
    Plot.ruleY([0], {strokeOpacity: 0.5, ariaHidden: true})
  ]
})
)}

function _first(ppm,data){return(
ppm(data.at(0).CO2)
)}

function _last(ppm,data){return(
ppm(data.at(-1).CO2)
)}

function _swing(ppm,d3,months){return(
ppm(d3.max(months, (d) => d.offset) - d3.min(months, (d) => d.offset))
)}

function _ppm(){return(
(value) => `${Math.round(value)}\u00a0ppm`
)}

function _months(d3,data){return(
d3.groups(data, (d) => d.Date.getUTCMonth())
  .map(([month, rows]) => ({month, offset: d3.mean(rows, (d) => d.CO2 - d["adjusted CO2"])}))
)}

function _data(FileAttachment){return(
FileAttachment("co2-concentration.csv").csv({typed: true})
)}

export default function define(runtime, observer) {
  const main = runtime.module();
  function toString() { return this.url; }
  const fileAttachments = new Map([
    ["co2-concentration.csv", {url: "https://cdn.jsdelivr.net/npm/vega-datasets@3/data/co2-concentration.csv", mimeType: "text/csv", toString}]
  ]);
  main.builtin("FileAttachment", runtime.fileAttachments(name => fileAttachments.get(name)));
  main.variable(observer()).define(["md"], _1);
  main.variable(observer("chart")).define("chart", ["Plot","width","data"], _chart);
  main.variable(observer("seasons")).define("seasons", ["Plot","width","months"], _seasons);
  main.variable(observer("first")).define("first", ["ppm","data"], _first);
  main.variable(observer("last")).define("last", ["ppm","data"], _last);
  main.variable(observer("swing")).define("swing", ["ppm","d3","months"], _swing);
  main.variable(observer("ppm")).define("ppm", _ppm);
  main.variable(observer("months")).define("months", ["d3","data"], _months);
  main.variable(observer("data")).define("data", ["FileAttachment"], _data);
  return main;
}
